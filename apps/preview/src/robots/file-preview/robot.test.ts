import { H264, recorded, STEPS, uploaded } from '@millrace/testing';
import { imageFile, preview, quarters } from '../../../test/previews.ts';

const photo = await imageFile(quarters(), 'jpeg');
const cut = {
  ...photo,
  name: 'cut.jpg',
  content: photo.content.subarray(0, photo.content.length / 2),
};
const video = { name: 'film.mp4', mime: 'video/mp4', content: 'x' };

const tried = ({ meta }) => meta.preview_attempts.map(({ strategy }) => strategy);

test('by default an image becomes a padded PNG of 300x200', async () => {
  const result = await preview(photo);
  expect(result).toMatchObject({
    name: 'picture.png',
    mime: 'image/png',
    dimensions: '300x200',
    meta: { width: 300, height: 200, preview_strategy: 'image', preview_attempts: [] },
    warnings: [],
  });
  expect(result.colors([100, 10], [100, 50], [200, 150])).toBe('white red yellow');
});

test.each([
  ['audio/mpeg', ['artwork', 'waveform']],
  ['video/mp4', ['artwork', 'frame']],
  ['application/pdf', ['page']],
  ['application/zip', []],
  ['application/octet-stream', []],
])('%s gets an icon after %j, with no warning', async (mime, skipped) => {
  const result = await preview({ name: 'a', mime, content: 'x' });
  expect(tried(result)).toEqual(skipped);
  expect(result).toMatchObject({ meta: { preview_strategy: 'icon' }, warnings: [] });
});

test('the order is kept, and other categories keep their defaults', async () => {
  const params = { strategy: { image: ['icon', 'image'] } };
  expect((await preview(photo, params)).meta.preview_strategy).toBe('icon');
  expect(tried(await preview(video, params))).toEqual(['artwork', 'frame']);
});

test.each([
  [cut, 'premature end'],
  [{ ...photo, mime: 'image/jxr' }, 'no decoder for image/jxr'],
  [{ ...photo, content: '' }, "can't be decoded"],
])('an image that cannot be decoded gets an icon and the reason (%#)', async (file, reason) => {
  expect((await preview(file)).meta).toMatchObject({
    preview_strategy: 'icon',
    preview_attempts: [{ strategy: 'image', reason: expect.stringContaining(reason) }],
  });
});

test('an empty, truncated or misnamed file gets a preview of the exact size', async () => {
  const { content: song } = await recorded('a.flac', STEPS);
  const files = [
    ['empty.mp4', Buffer.alloc(0), 'icon'],
    ['empty.txt', Buffer.alloc(0), 'icon'],
    ['header.flac', song.subarray(0, 30), 'icon'],
    ['most.flac', song.subarray(0, -500), 'waveform'],
    ['song.jpg', song, 'waveform'],
    ['photo.mp3', photo.content, 'image'],
  ];
  for (const [name, content, strategy] of files) {
    const { dimensions, meta } = await preview(await uploaded(name, content), {
      width: 123,
      height: 77,
    });
    expect([name, dimensions, meta.preview_strategy]).toEqual([name, '123x77', strategy]);
  }
});

test('a list that runs out is an error with the file and each cause', async () => {
  await expect(preview(cut, { strategy: { image: ['image', 'frame'] } })).rejects.toMatchObject({
    code: 'INVALID_INPUT_ERROR',
    message: expect.stringMatching(/"cut.jpg".*image: .*premature end.*; frame: .*can't be read/),
  });
});

test.each([
  [{ width: 0 }, 'width'],
  [{ background: 'red' }, 'background'],
  [{ strategy: { image: ['thumbnail'] } }, 'thumbnail'],
  [{ strategy: { images: ['icon'] } }, 'images'],
  [{ strategy: { image: [] } }, 'a list of 1 to 8'],
  [{ icon_text_font: 'Roboto" size="9' }, 'icon_text_font'],
  [{ width: 25_000, height: 25_000 }, 'MILLRACE_MAX_IMAGE_PIXELS'],
  [{ width: 20_000, format: 'webp' }, '16383'],
])('%j is refused', async (params, mention) => {
  await expect(preview(photo, params)).rejects.toMatchObject({
    code: 'FILE_PREVIEW_VALIDATION',
    message: expect.stringContaining(mention),
  });
});

test('output_meta tells of the preview, not of its input', async () => {
  const params = { width: 300, height: 400, output_meta: { has_transparency: true } };
  const [opaque, clear] = [
    await preview(photo, params),
    await preview(photo, { ...params, background: '#00000000' }),
  ];
  expect([opaque.meta.has_transparency, clear.meta.has_transparency]).toEqual([false, true]);
  expect(clear.dimensions).toBe('300x400');
});

test('a clip lasts five seconds by default, and takes its numbers as text too', async () => {
  const film = await recorded('a.mp4', `-f lavfi -i testsrc2=s=32x32:r=5:d=8 ${H264}`);
  const framesOf = async (params) => {
    const size = { width: 32, height: 32, strategy: { video: ['clip'] } };
    return (await preview(film, { ...size, ...params })).meta.frame_count;
  };
  expect(await framesOf({})).toBe(25);
  expect(await framesOf({ clip_offset: '6', clip_duration: '3', clip_framerate: '2' })).toBe(4);
});

test("a waveform's size may be text", async () => {
  const params = { waveform_width: '100', waveform_height: '40' };
  const result = await preview(await recorded('a.wav', STEPS), params);
  expect(result.colors([190, 83], [190, 77], [205, 100])).toBe('black white white');
});
