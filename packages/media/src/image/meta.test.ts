import {
  ffmpeg,
  inspected,
  LIMITS,
  mediaFile,
  NEVER,
  picture,
  psd,
  VIDEO,
} from '../../test/fixtures.ts';
import { inspect } from '../inspect.ts';

const metaOf = async (content) => (await inspected('file', await content)).meta;

test.each(['jpeg', 'png', 'gif', 'webp', 'avif', 'tiff'])('a %s has its size', async (format) => {
  expect(await metaOf(picture().toFormat(format).toBuffer())).toMatchObject({
    width: 60,
    height: 40,
    aspect_ratio: 1.5,
    frame_count: 1,
    colorspace: 'sRGB',
  });
});

test.each(['jpeg', 'png', 'webp', 'tiff'])('a %s has its size as displayed', async (format) => {
  for (let orientation = 1; orientation <= 8; orientation++) {
    const content = picture().withMetadata({ orientation }).toFormat(format).toBuffer();
    const [width, height] = orientation < 5 ? [60, 40] : [40, 60];
    expect(await metaOf(content)).toMatchObject({ width, height, orientation });
  }
});

test.each([
  ['jpeg', 'cmyk', 'CMYK'],
  ['jpeg', 'b-w', 'Gray'],
  ['png', 'grey16', 'Gray'],
  ['tiff', 'cmyk', 'CMYK'],
])('a %s in %s is %s', async (format, space, colorspace) => {
  const content = picture().toColourspace(space).toFormat(format).toBuffer();
  expect(await metaOf(content)).toMatchObject({ colorspace });
});

test("a JPEG's size is found after long segments and padding, with big-endian EXIF", async () => {
  const jpeg = await picture().jpeg({ progressive: true }).toBuffer();
  const exif = Buffer.from(
    'ffe1001e4578696600004d4d002a000000080001011200030000000100060000',
    'hex',
  );
  const comment = Buffer.concat([Buffer.from('fffeea62', 'hex'), Buffer.alloc(60_000)]);
  const padding = Buffer.from([0xff, 0xff]);
  const content = Buffer.concat([
    jpeg.subarray(0, 2),
    exif,
    comment,
    comment,
    padding,
    jpeg.subarray(2),
  ]);
  expect(await metaOf(content)).toMatchObject({ width: 40, height: 60, orientation: 6 });
});

test.each([
  ['gif', 'image/gif'],
  ['apng', 'image/png'],
  ['webp', 'image/webp'],
])('an animated %s has its frames counted', async (extension, mime) => {
  expect(await inspected('a', ffmpeg(VIDEO, extension))).toMatchObject({
    mime,
    meta: { width: 64, height: 48, frame_count: 20 },
  });
});

test.each([
  ['image/bmp', () => ffmpeg(`${VIDEO} -frames 1`, 'bmp')],
  ['image/x-icon', () => ffmpeg(`${VIDEO} -frames 1`, 'ico')],
  ['image/vnd.adobe.photoshop', () => psd(64, 48)],
  ['image/svg+xml', () => '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 64 48"/>'],
])('%s has its size', async (mime, make) => {
  expect(await inspected('a', make())).toMatchObject({ mime, meta: { width: 64, height: 48 } });
});

test('a file under the HEIC brand has its size read from the container', async () => {
  const heif = await picture().avif().toBuffer();
  heif.write('heic', 8);
  expect(await inspected('a', heif)).toMatchObject({
    mime: 'image/heic',
    meta: { width: 60, height: 40 },
  });
});

test('an image over the pixel limit still has its size, for a filter to judge', async () => {
  const file = mediaFile('a', await picture().webp().toBuffer());
  const { meta } = await inspect(file, { ...LIMITS, maxImagePixels: 1 }, NEVER);
  expect(meta.width).toBe(60);
});

test.each(['jpeg', 'png', 'webp'])(
  'a %s with half a header has nulls and a problem',
  async (format) => {
    const content = (await picture().toFormat(format).toBuffer()).subarray(0, 20);
    expect(await inspected('a', content)).toMatchObject({
      mime: `image/${format}`,
      meta: { width: null, height: null },
      problem: expect.stringContaining('header'),
    });
  },
);

test('text, JPEG and PNG take one read and no local path', async () => {
  const large = picture(400, 400);
  for (const content of [
    'words '.repeat(50_000),
    await large.jpeg().toBuffer(),
    await large.png().toBuffer(),
  ]) {
    const file = mediaFile('a', content);
    let reads = 0;
    const bytes = (range) => {
      reads++;
      return file.bytes(range);
    };
    const localPath = () => Promise.reject(new Error('A path was asked for.'));
    await inspect({ ...file, bytes, localPath }, LIMITS, NEVER);
    expect(reads).toBe(1);
  }
});
