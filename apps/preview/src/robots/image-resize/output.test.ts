import sharp from 'sharp';
import { flat, photo, resized } from '../../../test/images.ts';
import { imageFile, quarters } from '../../../test/previews.ts';

const picture = await imageFile(quarters(100, 50));
const grainy = await imageFile(photo());
const tagged = await imageFile(
  quarters(100, 50)
    .withExif({ IFD0: { Make: 'Acme' } })
    .withXmp('<x:xmpmeta xmlns:x="adobe:ns:meta/"><dc:title>Flag</dc:title></x:xmpmeta>'),
  'jpeg',
);

test.each([
  ['jpg', 'image/jpeg'],
  ['JPEG', 'image/jpeg'],
  ['png', 'image/png'],
  ['gif', 'image/gif'],
  ['webp', 'image/webp'],
  ['avif', 'image/avif'],
  ['tif', 'image/tiff'],
])('format %s gives %s, which the next step keeps', async (format, mime) => {
  const name = `picture.${format.toLowerCase()}`;
  const result = await resized(picture, { format });
  expect(result).toMatchObject({ name, mime, details: { mediaType: mime } });
  const again = await resized({ name, mime, content: result.content });
  expect(again).toMatchObject({ name, mime, details: { mediaType: mime } });
  expect(again.colors([30, 10], [70, 40])).toBe('red yellow');
});

test('a misnamed file gets the extension of its format', async () => {
  expect((await resized({ ...picture, name: 'picture.jpg' })).name).toBe('picture.png');
});

test.each(['jpg', 'webp', 'avif'])('a lower quality makes a %s smaller', async (format) => {
  const { size } = await resized(grainy, { format });
  expect((await resized(grainy, { format, quality: 30 })).size).toBeLessThan(size / 1.5);
});

test('adaptive_filtering makes a PNG smaller and changes no pixel', async () => {
  const [plain, filtered] = [
    await resized(grainy),
    await resized(grainy, { adaptive_filtering: true }),
  ];
  expect(filtered.size).toBeLessThan(plain.size);
  expect(filtered.data.equals(plain.data)).toBe(true);
});

test('compress picks how a TIFF or a WebP is packed', async () => {
  const bare = await resized(picture, { format: 'tiff', compress: 'None' });
  expect(bare.size).toBeGreaterThan(100 * 50 * 3);
  expect((await resized(picture, { format: 'tiff', compress: 'Zip' })).size).toBeLessThan(2000);
  const lossless = await resized(grainy, { format: 'webp', compress: 'Lossless' });
  expect(lossless.data.equals((await resized(grainy)).data)).toBe(true);
});

test.each([
  [{ format: 'jpg' }, { isProgressive: false, exif: undefined, icc: undefined }],
  [{ format: 'jpg', progressive: true }, { isProgressive: true }],
  [{ progressive: true }, { isProgressive: true }],
  [{ format: 'jpg', density: '300x300' }, { density: 300 }],
  [{ density: 150 }, { density: 150 }],
  [{ format: 'tiff', density: 300 }, { density: 300 }],
  [{ colorspace: 'Gray' }, { space: 'b-w', channels: 1 }],
  [{ type: 'GrayscaleAlpha' }, { space: 'b-w', channels: 2 }],
  [{ colorspace: 'CMYK', format: 'jpg' }, { space: 'cmyk' }],
  [{ type: 'Palette' }, { isPalette: true }],
  [{ text: { text: 'a' } }, { hasAlpha: false }],
])('%j writes %j', async (params, expected) => {
  const { details } = await resized(picture, params);
  for (const [key, value] of Object.entries(expected)) expect(details[key]).toBe(value);
});

test.each([
  [{ colorspace: 'CMYK' }, "png can't hold CMYK"],
  [{ colorspace: 'HSL' }, 'does not write the colorspace "HSL"'],
  [{ compress: 'BZip' }, 'has no effect'],
  [{ alpha: 'Shape' }, 'does not support'],
])('%j is a warning', async (params, warning) => {
  expect((await resized(picture, params)).warnings).toEqual([expect.stringContaining(warning)]);
});

test.each([
  [{ width: 50 }, true],
  [{ format: 'webp', rotation: 10, transparent: 'red', sepia: 50 }, true],
  [{ strip: true }, false],
  [{ strip: true, density: 300 }, false],
  [{ blur_regions: [{ x: 0, y: 0, width: 9, height: 9 }] }, false],
])('with %j, tags are kept: %s', async (params, isKept) => {
  const { meta } = await resized(tagged, params);
  expect([meta.device_vendor, meta.title]).toEqual(isKept ? ['Acme', 'Flag'] : [null, null]);
});

test('IPTC tags are kept', async () => {
  const resource = '8BIM\x04\x04\0\0\0\0\0\x08\x1c\x02\x74\0\x03Ada';
  const segment = Buffer.from(`\xff\xed\0\x24Photoshop 3.0\0${resource}`, 'latin1');
  const content = Buffer.concat([
    tagged.content.subarray(0, 2),
    segment,
    tagged.content.subarray(2),
  ]);
  const { meta } = await resized({ ...tagged, content }, { width: 50, sepia: 50 });
  expect(meta.copyright_notice).toBe('Ada');
});

test('Display P3 becomes sRGB', async () => {
  const result = await resized(imageFile(flat({ r: 200, g: 60, b: 40 }).withIccProfile('p3')));
  const [red] = await sharp(result.content, { ignoreIcc: true }).raw().toBuffer();
  expect([result.details.icc, red]).toEqual([undefined, expect.closeTo(200, -0.6)]);
});

test('a damaged file is refused by name, with no local path', async () => {
  const large = await imageFile(photo(900), 'png');
  const cut = { ...large, content: large.content.subarray(0, 70_000) };
  await expect(resized(cut, { width: 10 })).rejects.toMatchObject({
    code: 'IMAGE_RESIZE_ERROR',
    message: expect.stringMatching(
      /^"picture.png" can't be resized: the image can't be decoded[^/]*$/,
    ),
  });
});

test.each([
  { background: 'reddish' },
  { transparent: '256,0,0' },
  { crop: '{x1' },
  { crop: { x1: '-5%' } },
  { blur: '5' },
  { rotation: 'left' },
  { watermark_size: 50 },
  { watermark_url: 'watermark.png' },
  { text: [{ size: 12 }] },
  { format: 'doc' },
])('%j is invalid', async (params) => {
  await expect(resized(picture, params)).rejects.toMatchObject({ code: 'IMAGE_RESIZE_VALIDATION' });
});
