import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempDir } from '@millrace/testing';
import sharp from 'sharp';
import { animation, flat } from '../../../../test/images.ts';
import { imageFile, preview, quarters, svg } from '../../../../test/previews.ts';

const QUARTERS = [
  [100, 60],
  [200, 60],
  [100, 140],
  [200, 140],
];
const UPRIGHT = 'red green blue yellow';

const drawing = (content) => ({ name: 'a.svg', mime: 'image/svg+xml', content });

test.each(['jpeg', 'png', 'gif', 'webp', 'avif', 'tiff'])('a %s is scaled', async (format) => {
  expect((await preview(await imageFile(quarters(), format))).colors(...QUARTERS)).toBe(UPRIGHT);
});

test.each([
  [
    'fit',
    '100x50',
    [
      [20, 2],
      [2, 20],
      [70, 45],
    ],
    'red black yellow',
  ],
  [
    'min_fit',
    '200x100',
    [
      [30, 2],
      [10, 20],
      [150, 95],
    ],
    'red black yellow',
  ],
  [
    'fillcrop',
    '100x100',
    [
      [2, 2],
      [97, 2],
      [97, 97],
    ],
    'red green yellow',
  ],
  [
    'pad',
    '100x100',
    [
      [20, 20],
      [2, 30],
      [20, 30],
      [70, 80],
    ],
    'white black red white',
  ],
  [
    'stretch',
    '100x100',
    [
      [20, 2],
      [2, 20],
      [70, 97],
    ],
    'red black yellow',
  ],
])('%s brings 400x200 to %s in a box of 100x100', async (strategy, dimensions, points, colors) => {
  const result = await preview(await imageFile(quarters()), {
    width: 100,
    height: 100,
    resize_strategy: strategy,
  });
  expect(result.dimensions).toBe(dimensions);
  expect(`${result.meta.width}x${result.meta.height}`).toBe(dimensions);
  expect(result.colors(...points)).toBe(colors);
});

test('crop cuts the middle out unscaled, where fillcrop scales first', async () => {
  const file = await imageFile(quarters());
  const edgeOf = async (strategy) => {
    const result = await preview(file, { width: 300, height: 100, resize_strategy: strategy });
    return `${result.dimensions} ${result.colors([2, 2], [297, 97])}`;
  };
  expect(await edgeOf('crop')).toBe('300x100 red yellow');
  expect(await edgeOf('fillcrop')).toBe('300x100 black black');
});

test('a small image is enlarged unless zoom is off', async () => {
  const file = await imageFile(flat('red'));
  const points = [
    [60, 10],
    [129, 100],
    [130, 80],
    [169, 119],
    [170, 100],
  ];
  expect((await preview(file)).colors(...points)).toBe('red red red red red');
  expect((await preview(file, { zoom: false })).colors(...points)).toBe(
    'white white red red white',
  );
  expect((await preview(file, { zoom: false, resize_strategy: 'fit' })).dimensions).toBe('40x40');
});

test.each([
  [1, () => quarters()],
  [2, () => quarters().flop()],
  [3, () => quarters().rotate(180)],
  [4, () => quarters().flip()],
  [5, () => quarters().flip().rotate(90)],
  [6, () => quarters().rotate(270)],
  [7, () => quarters().flop().rotate(90)],
  [8, () => quarters().rotate(90)],
])('a photo with orientation %d comes out upright', async (orientation, stored) => {
  const file = await imageFile(stored().withMetadata({ orientation }), 'jpeg');
  for (const strategy of ['pad', 'fillcrop', 'crop']) {
    expect((await preview(file, { resize_strategy: strategy })).colors(...QUARTERS)).toBe(UPRIGHT);
  }
});

test('location and other tags are left behind', async () => {
  const tagged = quarters().withExif({
    IFD3: { GPSLatitudeRef: 'N', GPSLatitude: '51/1 30/1 0/1' },
  });
  const file = await imageFile(tagged, 'jpeg');
  expect((await sharp(file.content).metadata()).exif).toBeDefined();
  const { content } = await preview(file, { format: 'jpg' });
  expect((await sharp(content).metadata()).exif).toBeUndefined();
});

test.each([
  [
    'CMYK',
    'jpeg',
    [180, 80, 60],
    (picture) => picture.withIccProfile('cmyk').toColourspace('cmyk'),
  ],
  ['Display P3', 'png', [200, 60, 40], (picture) => picture.withIccProfile('p3')],
  ['interlaced', 'png', [200, 60, 40], (picture) => picture.png({ progressive: true })],
  ['16-bit', 'png', [200, 60, 40], (picture) => picture.toColourspace('rgb16')],
  ['16-bit grey', 'png', [90, 90, 90], (picture) => picture.toColourspace('grey16')],
])('%s becomes sRGB, on a background in colour', async (space, format, [r, g, b], convert) => {
  const result = await preview(await imageFile(convert(flat({ r, g, b })), format), {
    background: '#0000ff',
  });
  const errors = [r, g, b].map((value, index) => Math.abs(value - result.at(150, 100)[index]));
  // The trip to a press's inks and back is not exact.
  expect(Math.max(...errors)).toBeLessThan(space === 'CMYK' ? 20 : 3);
  expect(result.colors([5, 5])).toBe('blue');
});

test.each(['gif', 'webp'])('an animated %s gives its first frame', async (format) => {
  const result = await preview(await animation([flat('red'), flat('blue')], format));
  expect(result.colors([150, 10], [150, 190])).toBe('red red');
});

test.each([
  ['tiny', 'viewBox="0 0 8 8"', 'utf8'],
  ['vast', 'viewBox="0 0 8 8" width="90000" height="90000"', 'utf8'],
  ['UTF-16', 'viewBox="0 0 8 8"', 'utf16le'],
])('a %s SVG is drawn at the target size, with sharp edges', async (_, attributes, encoding) => {
  const content = Buffer.from(`\uFEFF${svg('<path d="M0 0H4V8H0Z"/>', attributes)}`, encoding);
  expect((await preview(drawing(content))).colors([149, 100], [150, 100])).toBe('black white');
});

test('an SVG shows the pictures inside it and loads no file', async () => {
  const red = await flat('red').png().toBuffer();
  const path = join(tempDir(), 'red.png');
  writeFileSync(path, red);
  const middleWith = async (href) =>
    (await preview(drawing(svg(`<image href="${href}" width="8" height="8"/>`)))).colors([
      150, 100,
    ]);
  expect(await middleWith(`data:image/png;base64,${red.toString('base64')}`)).toBe('red');
  expect(await middleWith(`file://${path}`)).toBe('white');
});

test('an image over the pixel limit, or one that would grow past it, gets an icon', async () => {
  const reasonOf = async (file, params, maxImagePixels) =>
    (await preview(file, params, { maxImagePixels })).meta.preview_attempts[0]?.reason;
  const file = await imageFile(quarters());
  expect(await reasonOf(file, {}, 80_000)).toBeUndefined();
  expect(await reasonOf(file, {}, 79_999)).toContain('400x200 pixels, over the limit');
  const strip = await imageFile(quarters(400, 2));
  expect(await reasonOf(strip, { resize_strategy: 'min_fit' }, 80_000)).toContain('40000x200');
});

test('a drawing that takes too long is stopped, and gets an icon', async () => {
  const filter = '<feMorphology operator="dilate" radius="4"/><feTurbulence numOctaves="9"/>';
  const body = `<filter id="f">${filter.repeat(2000)}</filter><path d="M0 0H8V8H0Z" filter="url(#f)"/>`;
  const { meta } = await preview(drawing(svg(body)), {}, { probeTimeoutMs: 700 });
  expect(meta).toMatchObject({
    preview_strategy: 'icon',
    preview_attempts: [{ reason: expect.stringContaining('takes too long') }],
  });
});
