import { frameAt, H264, recorded, serveHttp } from '@millrace/testing';
import { encode, encoded } from '../../../test/video-encode.ts';

let video, mark;
beforeAll(async () => {
  video = await recorded('night.mp4', `-f lavfi -i color=black:s=160x90:r=10:d=4 ${H264}`);
  const white = await recorded('mark.png', '-f lavfi -i color=white:s=40x20 -frames:v 1');
  mark = { ...white, role: 'watermark' };
});

/** Left, top, width and height of what is white. */
function markIn(path: string, seconds = 0) {
  const { width, height, colorAt } = frameAt(path, seconds);
  const lit = Array.from({ length: width * height }, (_, at) => [
    at % width,
    Math.floor(at / width),
  ]).filter(([x, y]) => colorAt(x, y) === 'white');
  if (lit.length === 0) return null;
  const [[left, top], [right, bottom]] = [lit[0], lit.at(-1)];
  return [left, top, right - left + 1, bottom - top + 1];
}

it.each([
  [
    { watermark_position: ['bottom-right'], watermark_x_offset: 10, watermark_y_offset: 4 },
    [110, 66, 40, 20],
  ],
  [{ watermark_position: 'top', watermark_size: '50%' }, [40, 0, 80, 40]],
  [
    { height: 80, watermark_size: '50%', watermark_resize_strategy: 'stretch', width: 80 },
    [20, 20, 40, 40],
  ],
])('lies where %j says', async (params, expected) => {
  expect(markIn((await encoded([video, mark], params)).path, 3.9)).toEqual(expected);
});

it('is as faint as its opacity', async () => {
  const { path } = await encoded([video, mark], { watermark_opacity: 0.25 });
  expect(Math.abs(frameAt(path).at(80, 45)[0] - 64)).toBeLessThan(5);
});

it.each([
  ['chunks', { turbo: true, chunk_duration: 2 }, 0],
  ['a clip', { ffmpeg: { ss: 1 } }, 1],
])("shows for its time on the source's clock in %s", async (_, more, start) => {
  const params = { watermark_start_time: 1.5, watermark_duration: 1, ...more };
  const { path } = await encoded([video, mark], params);
  const shows = [1.4, 1.5, 2.4, 2.5].map((time) => markIn(path, time - start - 0.01) !== null);
  expect(shows).toEqual([false, true, true, false]);
});

it('comes from a URL, through the guard on connections', async () => {
  const url = await serveHttp((_, response) => response.end(mark.content));
  const params = { watermark_url: url, watermark_position: 'top-left', preset: 'gif' };
  const { path } = await encoded(video, params, { outboundAllow: ['127.0.0.1'] });
  expect(markIn(path)).toEqual([0, 0, 40, 20]);
  await expect(encode(video, params)).rejects.toThrow(/watermark_url.*MILLRACE_OUTBOUND_ALLOW/);
});
