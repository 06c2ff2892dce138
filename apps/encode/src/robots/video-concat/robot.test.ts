import { execFileSync } from 'node:child_process';
import { videoConcat } from '@millrace/assembly';
import {
  boxesOf,
  ffmpeg,
  frameAt,
  H264,
  probed,
  recorded,
  runRobot,
  saved,
  uploaded,
} from '@millrace/testing';
import {
  listen,
  META,
  near,
  NO_META,
  photo,
  plainClip,
  story,
  watch,
} from '../../../test/montage.ts';
import robot from './robot.ts';

const CUTS = { video_fade_seconds: 0, audio_fade_seconds: 0 };

const [red, blue, tall] = await Promise.all([
  plainClip('clip2.mp4', 'red', 2, { hertz: 400 }),
  plainClip('clip10.mp4', 'blue', 2, { hertz: 800 }),
  plainClip('tall.mp4', 'lime', 1, { size: '36x64' }),
]);

const run = (files, params, more) =>
  runRobot(videoConcat, robot, { params: { ...NO_META, ...params }, files, ...more });
const join = async (files, params) => (await run(files, params)).files[0];

describe('sound and picture stay in step', () => {
  /** It flashes and beeps at 0.4 s. Its picture lasts 1 s. */
  const marked = (
    name,
    { size = '64x36', rate = 25, sound = 1, hertz = 44_100, options = H264 },
  ) => {
    const flash = `color=black:s=${size}:r=${rate}:d=1,drawbox=c=white:t=fill:enable='between(t,0.399,0.6)'`;
    const beep = `aevalsrc='0.8*sin(2*PI*1000*t)*between(t,0.4,0.5)':d=${sound}:s=${hertz}`;
    return recorded(name, `-f lavfi -i ${flash} ${sound ? `-f lavfi -i ${beep}` : ''} ${options}`);
  };
  const flashesIn = (path, rate) =>
    watch(path).flatMap(([level], at, all) =>
      level > 127 && all[at - 1][0] < 127 ? at / rate : [],
    );
  const within = (seconds, times) =>
    times.map((time) => expect.closeTo(time, -Math.log10(2 * seconds)));

  test('through clips of differing size, rate, rotation, container and sound', async () => {
    const upright = await marked('upright.mp4', { size: '96x54', rate: 30 });
    const turned = ffmpeg('3.mov', `-i ${saved(upright.content)} -c copy -metadata:s:v rotate=90`);
    const late = `-af atrim=start=0.3 ${H264} -c:a mp2`;
    const clips = await Promise.all([
      marked('1.mp4', { rate: 50, sound: 0.6, options: `${H264} -ac 2` }),
      marked('2.webm', { size: '45x81', rate: 15, hertz: 48_000, options: '-c:v libvpx' }),
      uploaded('3.mov', turned),
      marked('4.mp4', { sound: 0 }),
      marked('5.mkv', { sound: 1.5, hertz: 22_050, options: `${H264} -c:a aac -ac 6` }),
      marked('6.ts', { options: late }),
      marked('7.mp4', { rate: '30000/1001', hertz: 8000 }),
    ]);
    const { path } = await join(clips, CUTS);
    expect(probed(path)).toMatchObject({
      video: { width: 64, height: 36, r_frame_rate: '50/1', nb_read_packets: 375 },
      audio: { sample_rate: 48_000, duration: expect.closeTo(7.5, 2) },
    });
    const flashes = flashesIn(path, 50);
    expect(flashes).toEqual(within(0.03, [0.4, 1.4, 2.4, 3.4, 4.4, 5.9, 6.9]));
    expect(listen(path).onsets()).toEqual(within(0.025, flashes.toSpliced(3, 1)));
  });

  test('through clips that hold no whole number of frames', async () => {
    const clip = await marked('short.mp4', { rate: '30000/1001', options: `${H264} -t 0.7` });
    const { path } = await join(Array(6).fill(clip), { ...CUTS, ffmpeg: { r: 25 } });
    const flashes = flashesIn(path, 25);
    expect(flashes).toHaveLength(6);
    expect(listen(path).onsets()).toEqual(within(0.01, flashes));
  });
});

test('by default it is an MP4 of the first size, which fades at the join and not at its ends', async () => {
  const file = await join([blue, red], META);
  expect(file).toMatchObject({ name: 'clip2.mp4', mime: 'video/mp4' });
  expect(file.meta).toMatchObject({
    video_codec: 'h264',
    audio_codec: 'aac',
    width: 64,
    duration: 4,
  });
  expect(boxesOf(file.path).slice(0, 2)).toEqual(['ftyp', 'moov']);
  const frames = watch(file.path);
  expect([0, 10, 15, 20, 25, 39].map((at) => frames[at])).toEqual([
    ...[near(255, 0, 0), near(255, 0, 0), near(127, 0, 0)],
    ...[near(0, 0, 0), near(0, 0, 127), near(0, 0, 255)],
  ]);
  const { level } = listen(file.path);
  const levels = [
    level(400, 0, 0.2),
    level(400, 1.4, 1.6),
    level(800, 2.4, 2.6),
    level(800, 3.7, 3.9),
  ];
  expect(levels).toEqual([0.5, 0.25, 0.25, 0.5].map((one) => expect.closeTo(one, 1)));
});

test('the picture and the sound have fades of their own', async () => {
  const { path } = await join([red, blue], { video_fade_seconds: 0.4, audio_fade_seconds: 0 });
  expect(watch(path).slice(16, 19)).toEqual([near(255, 0, 0), near(191, 0, 0), near(127, 0, 0)]);
  expect(listen(path).level(400, 1.8, 1.95)).toBeCloseTo(0.5, 1);
});

test('a crossfade overlaps picture and sound, for no more than half of the shorter clip', async () => {
  const { path } = await join([red, blue], { transition: 'crossfade', transition_duration: 5 });
  const frames = watch(path);
  expect(frames).toHaveLength(30);
  expect([9, 15, 20].map((at) => frames[at])).toEqual([
    near(255, 0, 0),
    near(127, 0, 127),
    near(0, 0, 255),
  ]);
  const { tonesAt } = listen(path);
  expect([0.5, 1.5, 2.5].map((second) => tonesAt(second))).toEqual([[400], [400, 800], [800]]);
});

test('a fade to black takes its duration in all, and shortens nothing', async () => {
  const frames = watch(
    (await join([red, blue], { transition: 'fade_to_black', transition_duration: 0.8 })).path,
  );
  expect(frames).toHaveLength(40);
  expect([16, 18, 20, 24].map((at) => frames[at])).toEqual([
    near(255, 0, 0),
    near(127, 0, 0),
    near(0, 0, 0),
    near(0, 0, 255),
  ]);
});

test('size, strategy and background; silent clips give a silent video', async () => {
  const padded = await join([tall, tall], {
    ...CUTS,
    width: 80,
    height: 40,
    background: '#ff00ff',
  });
  expect(probed(padded.path)).toMatchObject({ video: { width: 80, height: 40 }, audio: undefined });
  expect([story(padded.path), story(padded.path, 0.1)]).toEqual(['green 20', 'magenta 20']);
  const filled = await join([red, tall], { ...CUTS, resize_strategy: 'fillcrop' });
  expect(story(filled.path, 0.05)).toBe('red 20, green 10');
});

test('clips keep their colours, whatever their matrix and range', async () => {
  const source = '-f lavfi -i color=0x20c040:s=64x36:r=10:d=0.2,format=rgb24';
  const [hd, full] = await Promise.all([
    recorded('a.mp4', `${source} -vf scale=out_color_matrix=bt709 -colorspace bt709 ${H264}`),
    recorded('b.avi', `${source} -c:v mjpeg -pix_fmt yuvj420p`),
  ]);
  const { path } = await join([full, hd], CUTS);
  expect(watch(path)).toEqual(Array(4).fill(near(0x20, 0xc0, 0x40)));
});

test('a clip may change its size, and may have a single frame', async () => {
  const piece = (color, size, start) =>
    ffmpeg(
      'a.ts',
      `-f lavfi -i color=${color}:s=${size}:r=10:d=1 ${H264} -output_ts_offset ${start}`,
    );
  const pieces = Buffer.concat([piece('cyan', '64x36', 1), piece('yellow', '32x18', 2)]);
  const files = [
    await uploaded('a.ts', pieces),
    await plainClip('b.mp4', 'white', 0.02, { rate: 50 }),
    red,
  ];
  const { path } = await join(files, { ...CUTS, ffmpeg: { r: 10 } });
  // ffmpeg may lose the frame that its filters hold when the size changes, and repeats the next.
  expect(story(path)).toMatch(/^(cyan 10, yellow 10|cyan 9, yellow 11), white 1, red 20$/);
});

test('a preset and options apply to the whole', async () => {
  const ffmpeg = { ss: 1.5, t: 1, vf: 'negate', af: 'volume=0.5' };
  const file = await join([red, blue], { ...CUTS, ...META, preset: 'webm', ffmpeg });
  expect(file).toMatchObject({ name: 'clip2.webm', meta: { video_codec: 'vp8' } });
  expect(story(file.path)).toBe('cyan 5, yellow 5');
  expect(listen(file.path).level(800, 0.6, 0.9)).toBeCloseTo(0.25, 1);
});

test('an animation is a clip, a photo is passed over, and the result may be a GIF', async () => {
  const animation = await recorded('z.gif', '-f lavfi -i color=yellow:s=33x21:r=10:d=0.5');
  const params = { ...CUTS, ...META, preset: 'gif', width: 65, height: 37 };
  const file = await join([await photo('a.png', 'white'), red, animation], params);
  expect(file).toMatchObject({ mime: 'image/gif', meta: { width: 65, height: 37 } });
  expect(story(file.path)).toBe('red 20, yellow 5');
});

test('each clip can be a chapter, whatever its name holds', async () => {
  const files = [
    { ...red, name: 'a=1; #\n[CHAPTER]\\.mp4' },
    { ...blue, name: 'Zoë.mp4' },
  ];
  const { path } = await join(files, { chapter_markers: true });
  const json = execFileSync('ffprobe', ['-v', 'error', '-show_chapters', '-of', 'json', path]);
  expect(JSON.parse(json).chapters).toMatchObject([
    { start_time: '0.000000', end_time: '2.000000', tags: { title: 'a=1; # [CHAPTER] ' } },
    { start_time: '2.000000', end_time: '4.000000', tags: { title: 'Zoë' } },
  ]);
});

test('what can not be honoured is a warning', async () => {
  const params = { chapter_markers: true, ffmpeg: { f: 'flv', 'c:v': 'copy', map: '0' } };
  const { files, warnings } = await run([tall], params);
  expect(frameAt(files[0].path).colorAt(9, 9)).toBe('green');
  expect(warnings.map(({ message }) => message)).toEqual([
    "The video can't be copied, so it is encoded.",
    'The ffmpeg option "map" has no effect without "filter_complex".',
    "The result has no chapter markers, since .flv files can't hold them.",
  ]);
});

test('a clip that can not be read is named, and a concat script opens nothing', async () => {
  const content = `ffconcat version 1.0\nfile '${saved(red.content)}'\n`;
  await expect(run([red, { name: 'list.mp4', mime: 'video/mp4', content }])).rejects.toMatchObject({
    code: 'VIDEO_CONCAT_INVALID_INPUT',
    message: expect.stringMatching(/^"list\.mp4" can't be used: [^/]+$/),
  });
});

test('a clip that fails while the others are being encoded fails the job', async () => {
  const content = Buffer.from(tall.content);
  content.fill(0xff, content.indexOf('mdat') + 4, content.indexOf('moov') - 4);
  await expect(run([red, { ...tall, content }])).rejects.toMatchObject({
    code: 'VIDEO_CONCAT_INVALID_INPUT',
    message: expect.stringMatching(/^"tall\.mp4" can't be used/),
  });
});

test('a frame that would not fit in memory is refused', async () => {
  await expect(run([tall], { width: 9000, height: 9000 })).rejects.toThrow('9000x9000 pixels');
});
