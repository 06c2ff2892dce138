import { audioConcat } from '@millrace/assembly';
import { probed, runRobot } from '@millrace/testing';
import { listen, META, NO_META, tone } from '../../../test/montage.ts';
import robot from './robot.ts';

const [low, high] = await Promise.all([tone('part9.wav', 400, 2), tone('part10.flac', 800, 2)]);
const run = (files, params, limits) =>
  runRobot(audioConcat, robot, { params: { ...NO_META, ...params }, files, limits });
const join = async (files, params) => (await run(files, params)).files[0];
const about = (...levels) => levels.map((level) => expect.closeTo(level, 1));

test('by default it is an MP3 in the order of the names, which fades at the join only', async () => {
  const file = await join([high, low]);
  expect(file).toMatchObject({ name: 'part9.mp3', mime: 'audio/mpeg' });
  const { seconds, level } = listen(file.path);
  expect(seconds).toBeCloseTo(4, 2);
  const levels = [
    level(400, 0, 0.2),
    level(400, 1.4, 1.6),
    level(800, 2.4, 2.6),
    level(800, 3.8, 4),
  ];
  expect(levels).toEqual(about(0.5, 0.25, 0.25, 0.5));
});

test('sounds of any format, rate and channels join to the sample, and at their own level', async () => {
  const files = await Promise.all([
    tone('a.mp3', 400, 0.5, { rate: 48_000, options: '-ac 2' }),
    tone('b.m4a', 800, 0.5, { rate: 48_000 }),
    tone('c.wav', 1200, 0.5, { rate: 8000 }),
    tone('d.opus', 400, 0.5, { rate: 48_000 }),
  ]);
  const { path } = await join(files, {
    preset: 'wav',
    audio_fade_seconds: 0,
    ffmpeg: { af: 'pan=mono|c0=c1' },
  });
  expect(probed(path).audio.duration_ts).toBe(2 * 48_000);
  const { level } = listen(path);
  expect([level(800, 0.5, 0.6), level(1200, 1, 1.1), level(400, 1.5, 2)]).toEqual(
    about(0.5, 0.5, 0.5),
  );
});

test.each([
  [0.5, 3.5],
  [0, 3],
])('a crossfade with audio_fade_seconds %d leaves %d seconds', async (fade, total) => {
  const sound = listen(
    (await join([low, high], { crossfade: true, audio_fade_seconds: fade })).path,
  );
  expect(sound.seconds).toBeCloseTo(total, 2);
  const middle = [total / 2 - 0.05, total / 2 + 0.05];
  expect([sound.level(400, ...middle), sound.level(800, ...middle)]).toEqual(about(0.25, 0.25));
});

test('sort_by overrules the names, and the rates are as asked', async () => {
  const params = { sort_by: 'import_order', bitrate: 32_000, sample_rate: 16_000, ...META };
  const file = await join([high, low], params);
  expect(file.meta).toMatchObject({ audio_bitrate: 32_000, audio_samplerate: 16_000 });
  expect(listen(file.path).tonesAt(0.5)).toEqual([800]);
});

test('the decoded sound has a limit for all files together', async () => {
  await expect(run([low, high], {}, { maxExpandedBytes: 500_000 })).rejects.toThrow(
    /"part10\.flac" can't be used: .*MILLRACE_MAX_EXPANDED_BYTES/,
  );
});
