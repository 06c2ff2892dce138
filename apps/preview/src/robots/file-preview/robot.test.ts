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
  ['text/csv', ['page']],
  ['text/html', ['render']],
  ['application/zip', []],
  ['application/octet-stream', []],
])('%s gets an icon after %j, with no warning', async (mime, skipped) => {
  const result = await preview({ name: 'a', mime, content: 'x' });
  expect(tried(result)).toEqual(skipped);
  expect(result).toMatchObject({ meta: { preview_strategy: 'icon' }, warnings: [] });
});

test('a strategy that is listed but not built is a warning, the same for every file', async () => {
  const params = { strategy: { video: ['clip', 'icon'] } };
  const { warnings } = await preview(video, params);
  expect(warnings).toMatchObject([{ message: expect.stringContaining('"clip"') }]);
  expect((await preview({ ...video, name: 'other.mp4' }, params)).warnings).toEqual(warnings);
});

test('the order is kept, and other categories keep their defaults', async () => {
  const params = { strategy: { image: ['icon', 'image'] } };
  expect((await preview(photo, params)).meta.preview_strategy).toBe('icon');
  expect(tried(await preview(video, params))).toEqual(['artwork', 'frame']);
});

test.each([
  [cut, 'premature end'],
  [{ ...photo, mime: 'image/jxl' }, 'no decoder for image/jxl'],
  [{ ...photo, content: '' }, "can't be decoded"],
])('an image that cannot be decoded gets an icon and the reason (%#)', async (file, reason) => {
  expect((await preview(file)).meta).toMatchObject({
    preview_strategy: 'icon',
    preview_attempts: [{ strategy: 'image', reason: expect.stringContaining(reason) }],
  });
});

test('a list that runs out is an error with the file and each cause', async () => {
  await expect(preview(cut, { strategy: { image: ['image', 'page'] } })).rejects.toMatchObject({
    code: 'INVALID_INPUT_ERROR',
    message: expect.stringMatching(/"cut.jpg".*image: .*premature end.*; page: .*not support/),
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
