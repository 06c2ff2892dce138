import fc from 'fast-check';
import { frameRateOf, perSecond, steadyRateOf } from '../video/frame-rate.ts';
import { PieceGrid } from './grid.ts';

const RATES = [0.2, 1, 12.5, 23.976, 24, 25, 29.97, 30, 59.94, 120];
const grids = fc
  .record({
    rate: fc.constantFrom(...RATES).map(frameRateOf),
    duration: fc.double({ min: 0.001, max: 400, noNaN: true }),
    seconds: fc.integer({ min: 1, max: 60 }),
  })
  .map((given) => {
    const grid = new PieceGrid(given.rate, given.duration, given.seconds);
    return { ...given, grid, pieces: Array.from({ length: grid.count }, (_, piece) => piece) };
  });
const holds = (check) => fc.assert(fc.property(grids, check), { seed: 5, numRuns: 200 });
const isTiled = (spans) =>
  spans.every((span, at) => span.first === (spans[at - 1]?.end ?? 0) && span.end >= span.first);

describe('the grid', () => {
  it('gives every frame to one piece, and every piece a frame', () => {
    holds(({ grid, pieces }) => {
      const spans = pieces.map((piece) => grid.framesOf(piece));
      const isFilled = spans.every(({ first, end }) => end > first);
      return isFilled && isTiled(spans) && spans.at(-1).end === grid.frames;
    });
  });

  it.each([44_100, 48_000])('cuts sound at %d Hz within a packet after the picture', (rate) => {
    holds(({ grid, pieces }) => {
      const spans = pieces.map((piece) => grid.packetsOf(piece, rate));
      const lags = spans.map(
        ({ end }, piece) => end - (grid.timeOf(grid.framesOf(piece).end) * rate) / 1024,
      );
      return isTiled(spans) && lags.every((lag) => lag > -1e-6 && lag < 1);
    });
  });

  it('starts each piece within a frame of its time, and leaves no sliver at the end', () => {
    holds(({ grid, pieces, rate, seconds }) => {
      const frame = 1 / perSecond(rate);
      const lags = pieces.map(
        (piece) => grid.timeOf(grid.framesOf(piece).first) - piece * Math.max(seconds, frame),
      );
      const hasSliver = grid.count > 1 && grid.secondsOf(grid.count - 1) < 0.5;
      return !hasSliver && lags.every((lag) => lag > -1e-6 && lag < frame);
    });
  });

  it('does not drift in ten hours at 29.97 fps', () => {
    const grid = new PieceGrid(frameRateOf(29.97), 36_000, 6);
    expect(grid.framesOf(2)).toEqual({ first: 360, end: 540 });
    expect(grid.packetsOf(2, 48_000)).toEqual({ first: 564, end: 845 });
    expect(grid.framesOf(5005).first).toBe(900_000);
  });
});

it.each([
  ['NTSC', 30_000 / 1001, 29.97, 'progressive', [30_000, 1001]],
  ['a phone that drops frames', 30, 27.3, null, [30, 1]],
  ['a phone with an uneven clock', 120, 29.9, null, [30, 1]],
  ['slow motion', 240, 239.8, null, [240, 1]],
  ['interlaced PAL', 50, 25, 'tt', [25, 1]],
  ['a recording in milliseconds', 1000, null, null, [30, 1]],
  ['a slide show', 0.2, 0.2, null, [1, 5]],
])('finds the steady rate of %s', (_, base, mean, order, [frames, seconds]) => {
  const video = { r_frame_rate: base, avg_frame_rate: mean, field_order: order };
  expect(steadyRateOf(video)).toEqual({ frames, seconds });
});
