import fc from 'fast-check';
import { endOf, layOut, levelAt, rescaled, turnsOf } from './timeline.ts';

const check = (...args) => fc.assert(fc.property(...args), { seed: 6 });
const lengths = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1, maxLength: 8 });
const fade = fc.double({ min: 0, max: 50, noNaN: true });
const joint = fc.record({ fade, overlaps: fc.boolean() });
const sum = (numbers) => numbers.reduce((total, one) => total + one, 0);

test('through crossfades, one or two pieces play at each moment, at levels that add up to 1', () => {
  check(lengths, fade, (all, seconds) => {
    const placements = layOut(all, { fade: seconds, overlaps: true });
    for (let time = 0; time < endOf(placements); time++) {
      const playing = placements.filter(
        ({ start, length }) => time >= start && time < start + length,
      );
      expect(playing.length).toBeLessThanOrEqual(2);
      expect(sum(playing.map((piece) => levelAt(piece, time - piece.start)))).toBeCloseTo(1, 9);
    }
  });
});

test('fades that do not overlap change no length, and leave the two ends alone', () => {
  check(lengths, fade, (all, seconds) => {
    const placements = layOut(all, { fade: seconds, overlaps: false });
    expect([endOf(placements), placements[0].fadeIn, placements.at(-1).fadeOut]).toEqual([
      sum(all),
      0,
      0,
    ]);
  });
});

test('in samples, pieces still meet, and each is within half a sample of its frame', () => {
  const samplesPerFrame = (44_100 * 1001) / 30_000;
  check(lengths, (all) => {
    let end = 0;
    for (const placement of layOut(all, { fade: 0, overlaps: false })) {
      const { start, length } = rescaled(placement, samplesPerFrame);
      expect(start).toBe(end);
      expect(Math.abs(start - placement.start * samplesPerFrame)).toBeLessThanOrEqual(0.5);
      end += length;
    }
  });
});

test('turns keep time, and stop as soon as they have reached their end', () => {
  const fractions = fc.array(fc.double({ min: 0.1, max: 9, noNaN: true }), {
    minLength: 1,
    maxLength: 5,
  });
  check(fractions, joint, fc.integer({ min: 50, max: 99 }), (all, how, until) => {
    const turns = [...turnsOf(all, how, until)];
    const shown = turns.map(({ length }) => length).filter(Boolean);
    expect(sum(shown)).toBe(Math.round(sum(turns.map(({ index }) => all[index]))));
    expect(endOf(layOut(shown, how))).toBeGreaterThanOrEqual(until);
    expect(endOf(layOut(shown.slice(0, -1), how))).toBeLessThan(until);
  });
});
