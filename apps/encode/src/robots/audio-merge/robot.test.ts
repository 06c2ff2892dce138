import { audioMerge } from '@millrace/assembly';
import { probed, runRobot, samplesOf } from '@millrace/testing';
import { listen, META, NO_META, tone } from '../../../test/montage.ts';
import robot from './robot.ts';

const quiet = { level: 0.3 };
const sounds = await Promise.all([
  tone('voice.wav', 400, 1, quiet),
  tone('bed.flac', 800, 2, { ...quiet, rate: 22_050 }),
  tone('tick.wav', 1200, 0.25, quiet),
]);
const mix = async (params, files = sounds) =>
  (await runRobot(audioMerge, robot, { params: { ...NO_META, ...params }, files })).files[0];

test('by default it is an MP3 of the longest, with each input at its share throughout', async () => {
  const file = await mix({});
  const { seconds, level } = listen(file.path);
  expect([file.name, seconds]).toEqual(['voice.mp3', expect.closeTo(2, 2)]);
  const levels = [level(400, 0, 0.2), level(1200, 0, 0.2), level(800, 1.5, 2), level(400, 1.5, 2)];
  expect(levels).toEqual([0.1, 0.1, 0.1, 0].map((one) => expect.closeTo(one, 1.5)));
});

test.each([
  ['first', 1],
  ['shortest', 0.25],
])('duration %s, with the levels summed', async (duration, seconds) => {
  const { path } = await mix({ duration, volume: 'sum', preset: 'wav', sample_rate: 44_100 });
  expect(probed(path).audio.duration_ts).toBe(seconds * 44_100);
  expect(listen(path).level(800, 0, 0.2)).toBeCloseTo(0.3, 2);
});

test('loop repeats the shorter ones', async () => {
  const file = await mix({ loop: true, bitrate: 96_000, ...META });
  expect(file.meta.audio_bitrate).toBe(96_000);
  expect(listen(file.path).tonesAt(1.9)).toEqual([400, 800, 1200]);
});

test('a sum that is too loud is turned down, and not clipped', async () => {
  const loud = await tone('loud.wav', 400, 0.5, { level: 0.9 });
  const { path } = await mix({ volume: 'sum', preset: 'wav' }, [loud, loud]);
  expect(Math.max(...samplesOf(path))).toBeCloseTo(1, 1);
  // Clipping would add the third harmonic.
  expect(listen(path).level(1200, 0.1, 0.4)).toBeLessThan(0.02);
});

test("with filter_complex the mix is the user's", async () => {
  const graph = '[1:a]volume=2[bed];[0:a][bed]amix=duration=first:normalize=0[out]';
  const file = await mix(
    { preset: 'mp3', ffmpeg: { filter_complex: graph, map: '[out]' } },
    sounds.slice(0, 2),
  );
  const { seconds, level } = listen(file.path);
  expect([seconds, level(400, 0.1, 0.9), level(800, 0.1, 0.9)]).toEqual(
    [1, 0.3, 0.6].map((one) => expect.closeTo(one, 1)),
  );
});
