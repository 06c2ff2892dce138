import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { imageOptimize } from '@millrace/assembly';
import { runRobot } from '@millrace/testing';
import sharp from 'sharp';
import { animation, photo } from '../../../test/images.ts';
import { imageFile, quarters, svg } from '../../../test/previews.ts';
import { jpegQuality } from './jpeg-quality.ts';
import robot from './robot.ts';

async function optimized(file, params = {}, limits = {}) {
  const { files, warnings } = await runRobot(imageOptimize, robot, {
    params,
    files: [file],
    limits,
  });
  const content = readFileSync(files[0].path);
  return { ...files[0], warnings, content, details: () => sharp(content).metadata() };
}

const pixelsOf = ({ content }) => sharp(content, { animated: true }).ensureAlpha().raw().toBuffer();

/** The mean difference of a channel, of 255. */
async function distance(a, b) {
  const [first, second] = [await pixelsOf(a), await pixelsOf(b)];
  expect(first.length).toBe(second.length);
  return first.reduce((sum, value, at) => sum + Math.abs(value - second[at]), 0) / first.length;
}

function fromFfmpeg(format, options) {
  const args = `-v error -f lavfi -i testsrc=d=1:s=96x64:r=4 ${options} -`.split(' ');
  return { name: `a.${format}`, mime: `image/${format}`, content: execFileSync('ffmpeg', args) };
}

const loosePng = (picture) => imageFile(picture.png({ compressionLevel: 0 }));
const looseJpeg = (picture) =>
  imageFile(picture.jpeg({ quality: 98, optimiseCoding: false }), 'jpeg');

test.each([
  ['a photograph in PNG', () => loosePng(photo())],
  ['a drawing in PNG', () => loosePng(quarters())],
  ['a PNG with a profile', () => loosePng(photo().withIccProfile('p3'))],
  ['a lossless WebP', () => imageFile(photo().webp({ lossless: true, effort: 0 }), 'webp')],
  ['an animated GIF', () => fromFfmpeg('gif', '-gifflags 0 -f gif')],
])('%s shrinks and no pixel changes', async (_, make) => {
  const file = await make();
  const result = await optimized(file);
  expect(result).toMatchObject({ name: file.name, mime: file.mime });
  expect(result.size).toBeLessThan(file.content.length);
  expect(await distance(file, result)).toBe(0);
});

test.each([
  ['JPEG', () => looseJpeg(photo())],
  ['WebP', () => imageFile(photo().webp({ quality: 100 }), 'webp')],
])('a %s shrinks and looks the same', async (_, make) => {
  const file = await make();
  const result = await optimized(file);
  expect(result.size).toBeLessThan(0.7 * file.content.length);
  expect(await distance(file, result)).toBeLessThan(2.5);
});

test.each([20, 50, 75, 95])('a JPEG tells that its quality is %d', async (quality) => {
  expect(jpegQuality(await photo().withMetadata().jpeg({ quality }).toBuffer())).toBeCloseTo(
    quality,
    -0.5,
  );
});

test('16 bits stay, and few colours become a palette', async () => {
  const deep = await optimized(await loosePng(photo().toColourspace('rgb16')));
  expect((await deep.details()).depth).toBe('ushort');
  const dithered = await loosePng(sharp(await photo().png({ colours: 16 }).toBuffer()));
  const result = await optimized(dithered);
  expect([(await result.details()).isPalette, await distance(dithered, result)]).toEqual([true, 0]);
});

test('lossy lets a photograph drop to a palette', async () => {
  const file = await loosePng(photo());
  const [exact, lossy] = [await optimized(file), await optimized(file, { lossy: true })];
  expect(lossy.size).toBeLessThan(exact.size);
  expect([(await exact.details()).isPalette, (await lossy.details()).isPalette]).toEqual([
    false,
    true,
  ]);
});

test('priority trades size for speed, and progressive interlaces', async () => {
  const file = await looseJpeg(photo());
  const [small, quick] = [
    await optimized(file),
    await optimized(file, { priority: 'conversion-speed' }),
  ];
  expect(small.size).toBeLessThan(quick.size);
  expect((await small.details()).isProgressive).toBe(false);
  expect((await (await optimized(file, { progressive: true })).details()).isProgressive).toBe(true);
});

test('a sideways photo shows upright with its tags or without', async () => {
  const file = await looseJpeg(
    photo()
      .withExif({ IFD0: { Make: 'Acme' } })
      .withMetadata({ orientation: 6 }),
  );
  const upright = { width: 200, height: 300 };
  expect((await optimized(file)).meta).toMatchObject({
    ...upright,
    orientation: 6,
    device_vendor: 'Acme',
  });
  const { meta } = await optimized(file, { preserve_meta_data: false });
  expect(meta).toMatchObject({ ...upright, orientation: null, device_vendor: null });
});

test('an animation keeps its frames and pace', async () => {
  const timing = { delay: [100, 300], loop: 2 };
  const file = await animation([photo(60), photo(60).flop()], 'webp', { ...timing, effort: 0 });
  const result = await optimized(file);
  expect(result.size).toBeLessThan(file.content.length);
  expect(await result.details()).toMatchObject({ ...timing, pages: 2 });
  expect(await distance(file, result)).toBe(0);
});

test('an SVG loses its slack, and its metadata only on request', async () => {
  const body =
    '<!-- note --> <metadata>Ada</metadata> <g> <rect x="0.000" width="4.000" height="8"/> </g>';
  const file = { name: 'a.svg', mime: 'image/svg+xml', content: Buffer.from(svg(body)) };
  const result = await optimized(file);
  expect(result.size).toBeLessThan(file.content.length);
  expect(await distance(file, result)).toBe(0);
  expect(String(result.content)).toMatch(/viewBox.*Ada/);
  expect(String((await optimized(file, { preserve_meta_data: false })).content)).not.toContain(
    'Ada',
  );
});

test.each([
  ['a PNG that would grow', () => imageFile(photo(60).png({ palette: true, compressionLevel: 9 }))],
  ['a CMYK JPEG', () => looseJpeg(photo().toColourspace('cmyk'))],
  ['a TIFF', () => imageFile(photo(), 'tiff')],
  ['an animated PNG', () => fromFfmpeg('png', '-compression_level 0 -f apng')],
])('%s passes as it is', async (_, make) => {
  const file = await make();
  expect((await optimized(file, { progressive: true })).content.equals(file.content)).toBe(true);
});

test('a cut-off JPEG is mended unless that is turned off', async () => {
  const whole = await looseJpeg(photo());
  const file = { ...whole, content: whole.content.subarray(0, whole.content.length * 0.8) };
  expect((await pixelsOf(await optimized(file))).length).toBe(300 * 200 * 4);
  await expect(optimized(file, { fix_breaking_images: false })).rejects.toMatchObject({
    code: 'INVALID_INPUT_ERROR',
    message: expect.stringContaining(`"picture.jpeg" can't be optimized`),
  });
});

test('an image over the pixel limit is refused', async () => {
  await expect(optimized(await loosePng(photo()), {}, { maxImagePixels: 100 })).rejects.toThrow(
    'over the limit',
  );
});
