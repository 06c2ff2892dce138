import { audioEncode } from '@millrace/assembly';
import { probed, recorded, runRobot, saved, STEPS } from '@millrace/testing';
import { listen, photo, plainClip, tone, toneSource } from '../../../test/montage.ts';
import robot from './robot.ts';

const take = await recorded('take.wav', STEPS);
const run = (params, file = take, fields) =>
  runRobot(audioEncode, robot, { params, files: [file], fields });
const encode = async (...args) => (await run(...args)).files[0];

test.each([
  [{}, 'mp3', { audio_codec: 'mp3', audio_bitrate: 128_000, audio_samplerate: 44_100 }],
  [
    { bitrate: '64000', sample_rate: 22_050 },
    'mp3',
    { audio_bitrate: 64_000, audio_samplerate: 22_050 },
  ],
  [{ preset: 'aac' }, 'm4a', { audio_codec: 'aac' }],
  [
    { preset: 'ogg', sample_rate: 16_000 },
    'ogg',
    { audio_codec: 'vorbis', audio_samplerate: 16_000 },
  ],
  [{ preset: 'flac' }, 'flac', { audio_codec: 'flac', bit_depth: 16 }],
  [
    { ffmpeg: { ac: 2 } },
    'wav',
    { audio_codec: 'pcm_s16le', audio_channels: 2, audio_samplerate: 16_000 },
  ],
  [{ preset: 'empty', ffmpeg: { 'c:a': 'libopus' } }, 'ogg', { audio_codec: 'opus' }],
])('%j gives %s', async (params, ext, meta) => {
  const file = await encode(params);
  expect(file).toMatchObject({ name: `take.${ext}`, type: 'audio', meta });
  expect(listen(file.path).level(1000, 0.6, 0.9)).toBeCloseTo(0.25, 1);
});

test('options cut an excerpt and filter it', async () => {
  const ffmpeg = { ss: '${fields.ss}', t: 0.5, af: 'volume=2' };
  const sound = listen((await encode({ preset: 'mp3', ffmpeg }, take, { ss: '0.5' })).path);
  expect(sound.seconds).toBeCloseTo(0.5, 1);
  expect(sound.level(1000, 0.1, 0.4)).toBeCloseTo(0.5, 1);
});

test("a video's sound is taken out, and a silent one is a warning", async () => {
  const file = await encode(
    { ffmpeg: { acodec: 'copy' } },
    await plainClip('a.mp4', 'red', 1, { hertz: 400 }),
  );
  expect(file.name).toBe('a.m4a');
  expect(probed(file.path).streams).toMatchObject([{ codec_name: 'aac' }]);
  expect(await run({}, await plainClip('b.mp4', 'red', 1))).toMatchObject({
    files: [],
    warnings: [{ message: '"b.mp4" has no sound, so it is passed over.' }],
  });
});

test('surround sound goes into Opus', async () => {
  const surround = await tone('film.ac3', 400, 0.3, { options: '-ac 6' });
  expect((await encode({ preset: 'opus' }, surround)).meta.audio_channels).toBe(6);
});

test('tags are kept, and so is the cover where the format takes one', async () => {
  const cover = saved((await photo('cover.png', 'red')).content);
  const inputs = `${toneSource(400, 0.3)} -i ${cover} -map 0 -map 1 -c:v copy`;
  const song = await recorded('song.mp3', `${inputs} -metadata title=Ode`);
  expect((await encode({ preset: 'aac' }, song)).meta).toMatchObject({
    title: 'Ode',
    has_artwork: true,
  });
  const ogg = await encode({ preset: 'ogg' }, song);
  expect(ogg.meta).toMatchObject({ title: 'Ode', has_artwork: false, num_video_streams: 0 });
  expect((await encode({}, ogg)).meta.title).toBe('Ode');
});

test('a failure names the file, with the words of ffmpeg', async () => {
  await expect(run({ sample_rate: 96_000 })).rejects.toMatchObject({
    code: 'INVALID_INPUT_ERROR',
    message: expect.stringContaining(`"take.wav" can't be encoded`),
    details: { reason: expect.stringContaining('96000') },
  });
});
