import { readFileSync } from 'node:fs';
import { videoThumbs } from '@millrace/assembly';
import { frameAt, frameNumbers, H264, numberedVideo, recorded } from '@millrace/testing';
import { ffmpeg, runRobot, saved } from '@millrace/testing';
import sharp from 'sharp';
import robot from './robot.ts';

const take = (file, params = {}) => runRobot(videoThumbs, robot, { files: [file], params });
const numbered = async (video) => ({
  name: video.name,
  mime: 'video/mp4',
  path: await numberedVideo({ rate: '10', ...video }),
});
const numbersOf = async ({ files }) =>
  frameNumbers(saved(Buffer.concat(files.map(({ path }) => readFileSync(path)))));

let counter, halves;

beforeAll(async () => {
  counter = await numbered({ name: 'counter.mp4', seconds: 20, options: '-g 30 -bf 2' });
  halves = await recorded(
    'halves.mp4',
    `-f lavfi -i color=red:160x90:d=1,drawbox=80:0:80:90:blue:fill,noise=alls=9 ${H264}`,
  );
});

it('takes evenly spaced frames, in order', async () => {
  const result = await take(counter, { count: 3 });
  expect(await numbersOf(result)).toEqual([50, 100, 150]);
  expect(result.files).toMatchObject(
    [5, 10, 15].map((seconds, index) => ({
      name: `counter-${index + 1}.jpg`,
      mime: 'image/jpeg',
      meta: { thumb_index: index, thumb_offset: seconds, width: 160, height: 90 },
    })),
  );
  expect(result.warnings).toEqual([]);
});

it('takes eight by default, and repeats a frame where there are fewer than asked for', async () => {
  const short = await numbered({ name: 'short.mp4', seconds: 0.3 });
  expect(await numbersOf(await take(short))).toEqual([0, 0, 1, 1, 1, 2, 2, 2]);
});

it('takes offsets in seconds and percent from the first frame to the last, and skips others', async () => {
  const offsets = ['100%', 2.99, 0, '3', -1, '62.5%', 21, '101%', '00:00:03', '1:00'];
  const result = await take(counter, { count: 2, offsets });
  expect(await numbersOf(result)).toEqual([0, 29, 30, 30, 125, 199]);
  expect(result.files.map(({ meta }) => meta.thumb_offset)).toEqual([0, 2.99, 3, 3, 12.5, 20]);
});

it('warns if no offset lies within the video', async () => {
  expect(await take(halves, { offsets: [5] })).toMatchObject({
    files: [],
    warnings: [{ message: '"halves.mp4" lasts 1 s, and no offset lies within that.' }],
  });
});

it.each([
  ['MPEG-TS whose keyframes are far apart', 'a.ts', '-c:v libx264 -g 140 -sc_threshold 0'],
  ['a recording with no index or length', 'a.webm', '-c:v libvpx -deadline realtime -live 1'],
])('finds the exact frames of %s', async (_, name, options) => {
  const file = await numbered({ name, seconds: 20, sound: null, options });
  expect(await numbersOf(await take(file, { offsets: [1.05, 13.55, 19.05] }))).toEqual([
    10, 135, 190,
  ]);
});

it('takes the frame that is on screen during a still', async () => {
  const filters = "select='not(between(n,11,89))'";
  const file = await numbered({ name: 'still.mp4', seconds: 10, filters });
  expect(await numbersOf(await take(file, { offsets: [4, 8.5, 9] }))).toEqual([10, 10, 90]);
});

it.each([
  [{ width: 61, height: 61, background: '#00ff00' }, [61, 61], 'green'],
  [{ width: 60, height: 60, format: 'png' }, [60, 60], 'black'],
  [{ width: 80, height: 80, resize_strategy: 'fit' }, [80, 45], 'red'],
  [{ width: 40, height: 60, resize_strategy: 'fillcrop' }, [40, 60], 'red'],
  [{ rotate: 270 }, [90, 160], 'blue'],
  [{ ffmpeg: { vf: 'hflip', s: '32x18' } }, [32, 18], 'blue'],
])('shapes the picture by %j', async (params, size, corner) => {
  const { files } = await take(halves, { count: 1, ...params });
  const frame = frameAt(files[0].path);
  expect([frame.width, frame.height, frame.colorAt(2, 2)]).toEqual([...size, corner]);
  expect(files[0].name).toBe(params.format ? 'halves.png' : 'halves.jpg');
  expect((await sharp(files[0].path).stats()).isOpaque).toBe(true);
});

it('applies options about the picture, and warns of others', async () => {
  const fine = await take(halves, { count: 1 });
  const coarse = await take(halves, { count: 1, ffmpeg: { 'q:v': 31, t: 1 } });
  expect(coarse.files[0].size).toBeLessThan(fine.files[0].size / 2);
  expect(coarse.warnings).toMatchObject([{ message: expect.stringContaining('and not t.') }]);
});

it('keeps transparency with the decoder that reads it', async () => {
  const file = await recorded(
    'clear.webm',
    '-f lavfi -i color=red@0.2:32x32:d=0.2,format=yuva420p -c:v libvpx-vp9 -deadline realtime',
  );
  const isOpaque = async (input_codec) => {
    const { files } = await take(file, { count: 1, format: 'png', input_codec });
    return (await sharp(files[0].path).stats()).isOpaque;
  };
  expect([await isOpaque(undefined), await isOpaque('libvpx-vp9')]).toEqual([true, false]);
});

it('passes over blank frames if it is smart', async () => {
  const blank = "drawbox=c=black:t=fill:enable='not(between(t,0.9,1.2)+between(t,4.9,5.2))'";
  const file = await recorded('dark.mp4', `-f lavfi -i testsrc=s=160x90:r=10:d=6,${blank} ${H264}`);
  const { files } = await take(file, { count: 2, smart: true, smart_max_candidates: 5 });
  expect(files.map(({ meta }) => [meta.thumb_index, meta.thumb_offset])).toEqual([
    [0, 1],
    [1, 5],
  ]);
});

it('takes what a cut-off file has, and says what is missing', async () => {
  const whole = ffmpeg('a.mp4', `-i ${counter.path} -an -c copy -movflags +faststart`);
  const content = whole.subarray(0, (whole.indexOf('mdat') + whole.length) / 2);
  const result = await take({ name: 'cut.mp4', content }, { offsets: [1, 19] });
  expect(await numbersOf(result)).toEqual([10]);
  expect(result.warnings.at(-1).message).toBe('Only 1 of 2 frames of "cut.mp4" can be decoded.');
});

it.each([
  ['a sound', () => recorded('a.mp3', '-f lavfi -i sine=d=0.1'), 'it has no video'],
  [
    'a script that names a video',
    () => ({ name: 'a.mp4', content: `ffconcat version 1.0\nfile ${counter.path}\n` }),
    "the container can't be read",
  ],
])('refuses %s', async (_, make, cause) => {
  await expect(take(await make())).rejects.toMatchObject({
    code: 'INVALID_INPUT_ERROR',
    message: expect.stringContaining(`gives no thumbnails: ${cause}`),
  });
});
