import { boxesOf, findSeams, frameNumbers, H264, numberedVideo, probed } from '@millrace/testing';
import { clip, encode, encoded } from '../../../../test/video-encode.ts';

const SECONDS = 3;
const TURBO = { turbo: true, chunk_duration: 1 };
const SIZE = { width: 160, height: 90 };
const CLEAN_SOUND = { 'b:a': '192k', aac_coder: 'fast', ac: 1 };

async function numbered(name: string, more = {}) {
  const path = await numberedVideo({ name, seconds: SECONDS, options: '-g 20 -c:a aac', ...more });
  return { name, path };
}

it.each([
  ['29.97 fps', 'a.mp4', { rate: '30000/1001' }, { preset: 'hls/480p' }],
  ['a rate that is changed', 'a.mp4', {}, { ffmpeg: { r: 12.5 } }],
  ['a rate that varies', 'a.mp4', { filters: `select='not(between(n,25,40))'` }, {}],
  ['MPEG-TS to HEVC', 'a.ts', { options: `${H264} -g 20 -c:a aac` }, { preset: 'hevc' }],
])('gives the frames of a plain encode and gapless sound for %s', async (_, name, more, params) => {
  const file = await numbered(name, more);
  const all = { ...params, ...SIZE, ffmpeg: { ...params.ffmpeg, ...CLEAN_SOUND } };
  const plain = await encoded(file, all);
  const { files, jobCount, warnings } = await encode(file, { ...all, ...TURBO });
  const [{ path }] = files;
  // The split, three chunks, the sound and the join.
  expect([jobCount, warnings]).toEqual([6, []]);
  const numbers = await frameNumbers(plain.path);
  expect(await findSeams(path, { numbers, tone: { from: 0.1, to: SECONDS - 0.1 } })).toEqual([]);
  const timesOf = ({ video, audio }) => [video, audio].flatMap((s) => [s.start_time, s.codec_tag]);
  expect(timesOf(probed(path))).toEqual(timesOf(probed(plain.path)));
  expect(boxesOf(path).indexOf('moov')).toBeLessThan(boxesOf(path).indexOf('mdat'));
});

it('joins WebM, with sound that starts late and has a filter', async () => {
  const file = await numbered('a.mkv', { sound: { from: 1 } });
  const params = { preset: 'vp9', ffmpeg: { af: 'volume=0.5', deadline: 'realtime' } };
  const [plain, turbo] = [
    await encoded(file, params),
    await encoded(file, { ...params, ...TURBO }),
  ];
  expect(await frameNumbers(turbo.path)).toEqual(await frameNumbers(plain.path));
  const [expected, found] = [plain, turbo].map(({ path }) => probed(path).audio);
  expect(found.nb_read_packets).toBe(expected.nb_read_packets);
  expect(found.start_time).toBeCloseTo(expected.start_time, 2);
});

it('cuts the segments of a silent video', async () => {
  const file = await numbered('a.mp4', { sound: null, seconds: 5, rate: '10' });
  const { files, jobCount } = await encode(file, { ...TURBO, segment: true, segment_duration: 2 });
  const shown = await Promise.all(files.map(({ path }) => frameNumbers(path)));
  expect([jobCount, shown.map((numbers) => numbers[0])]).toEqual([5, [0, 20, 40]]);
  expect(shown.flat()).toHaveLength(50);
});

it('keeps the tags, and takes a short video in one run', async () => {
  const video = await clip();
  expect((await encoded(video, { ...TURBO, output_meta: true })).meta.title).toBe('Home');
  expect(await encode(video, { turbo: true })).toMatchObject({ jobCount: 1, warnings: [] });
});

it.each([
  [{ ffmpeg: { vf: 'fade=in:0:5' } }, 'the ffmpeg option "filter:v" is about the whole video'],
  [{ preset: 'ogv' }, 'chunks of the codec libtheora can not be joined'],
])('encodes %j in one run, and says why', async (params, why) => {
  expect(await encode(await clip(), { ...params, ...TURBO })).toMatchObject({
    jobCount: 1,
    files: [{ type: 'video' }],
    warnings: [{ message: `"clip.mov" is encoded without "turbo", since ${why}.` }],
  });
});
