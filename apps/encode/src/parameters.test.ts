import { videoConcat, videoMerge, videoSubtitle } from '@millrace/assembly';
import { frameAt, runRobot } from '@millrace/testing';
import { as, near, plainClip, story, watch } from '../test/montage.ts';
import { linkTo } from './robots/media-playlist/links.ts';
import concat from './robots/video-concat/robot.ts';
import merge from './robots/video-merge/robot.ts';
import subtitle from './robots/video-subtitle/robot.ts';

/** Parameters that several robots share, on each robot whose own tests don't show their effect. */

const [red, blue] = await Promise.all([
  plainClip('b.mp4', 'red', 0.2),
  plainClip('a.mp4', 'blue', 1, { rate: 50 }),
]);
const cues = as('subtitles', { name: 'a.srt', content: '00:00,000 --> 00:00,100\nA\n' });

async function resultOf(definition, robot, files, params) {
  const call = { files, params: { output_meta: false, ...params } };
  const {
    files: [{ path }],
    warnings,
  } = await runRobot(definition, robot, call);
  return { path, warnings: warnings.map(({ message }) => message) };
}

test('/video/concat takes its files as they came under sort_by', async () => {
  const params = { sort_by: 'import_order', video_fade_seconds: 0 };
  const { path } = await resultOf(videoConcat, concat, [red, blue], params);
  expect(story(path)).toBe('red 10, blue 50');
});

test("a user's graph keeps to the preset's highest frame rate", async () => {
  const params = { preset: 'gif', ffmpeg: { filter_complex: 'negate', s: '32x18' } };
  const frames = watch((await resultOf(videoConcat, concat, [blue], params)).path);
  expect(frames[0]).toEqual(near(255, 255, 0));
  expect(frames.length).toBeLessThan(20);
});

test.each([
  [{ background: '#00ff00' }, 'green'],
  [{ resize_strategy: 'fillcrop', ffmpeg: { vf: 'negate' } }, 'cyan'],
])('/video/subtitle fills its frame by %j', async (params, corner) => {
  const square = { width: 64, height: 64, ...params };
  const { path } = await resultOf(videoSubtitle, subtitle, [red, cues], square);
  expect(frameAt(path).colorAt(2, 2)).toBe(corner);
});

test('a size for a video that is copied is a warning', async () => {
  const params = { width: 32, ffmpeg: { 'c:v': 'copy' } };
  const warned = { warnings: [expect.stringMatching(/^The video is copied, so its size/)] };
  expect(await resultOf(videoMerge, merge, [red], params)).toMatchObject(warned);
  expect(await resultOf(videoSubtitle, subtitle, [red, cues], params)).toMatchObject(warned);
});

test.each(['http', 'https'])("/media/playlist links to a file's %s URL", (protocol) => {
  const file = { url: 'http://files.test/a.ts', ssl_url: 'https://files.test/a.ts' };
  expect(linkTo(file, { relative_to: '', protocol })).toBe(`${protocol}://files.test/a.ts`);
});
