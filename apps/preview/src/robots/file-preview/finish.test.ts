import sharp from 'sharp';
import { photo } from '../../../test/images.ts';
import { imageFile, preview, quarters, svg } from '../../../test/previews.ts';

const picture = await imageFile(quarters());
const disc = {
  name: 'disc.svg',
  mime: 'image/svg+xml',
  content: svg('<circle cx="4" cy="4" r="4" fill="red"/>'),
};

const grainy = await imageFile(photo());

const PADDING = [10, 100];
const BEHIND = [55, 5];
const INSIDE = [150, 100];

test.each([
  ['png', 'image/png'],
  ['jpg', 'image/jpeg'],
  ['jpeg', 'image/jpeg'],
  ['gif', 'image/gif'],
  ['webp', 'image/webp'],
  ['avif', 'image/avif'],
])('format %s gives %s', async (format, mime) => {
  const result = await preview(picture, { format, width: '120', height: '90' });
  expect(result).toMatchObject({ name: `picture.${format}`, mime, dimensions: '120x90' });
  expect((await sharp(result.content).metadata()).mediaType).toBe(mime);
  expect(result.colors([40, 5], [40, 30], [80, 60])).toBe('white red yellow');
});

test.each([
  ['#0000ff', 'png', 'blue'],
  ['0000ffff', 'png', 'blue'],
  ['#00000000', 'png', 'clear'],
  ['#00000000', 'gif', 'clear'],
  ['#00000000', 'webp', 'clear'],
  ['#00000000', 'jpg', 'white'],
  ['#0000ff80', 'png', '(0,0,255,128)'],
])('background %s in a %s shows as %s around and behind', async (background, format, color) => {
  const result = await preview(disc, { background, format });
  expect(result.colors(PADDING, BEHIND, INSIDE)).toBe(`${color} ${color} red`);
});

test('without padding, transparency is kept where the format allows', async () => {
  const params = { resize_strategy: 'fit', background: '#0000ff' };
  expect((await preview(disc, params)).colors([2, 2])).toBe('clear');
  expect((await preview(disc, { ...params, format: 'jpg' })).colors([2, 2])).toBe('blue');
});

test.each(['png', 'jpg', 'webp'])(
  'optimizing makes a %s smaller, most of all for ratio',
  async (format) => {
    const plain = await preview(grainy, { format, optimize: false });
    const quick = await preview(grainy, { format });
    const thorough = await preview(grainy, { format, optimize_priority: 'compression-ratio' });
    expect(quick.size).toBeLessThan(plain.size);
    expect(thorough.size).toBeLessThan(quick.size);
  },
);

test('optimizing a PNG changes no pixel', async () => {
  const plain = await preview(grainy, { optimize: false });
  const thorough = await preview(grainy, { optimize_priority: 'compression-ratio' });
  expect(thorough.data.equals(plain.data)).toBe(true);
});

test.each(['png', 'jpg', 'gif'])(
  'a %s is interlaced only when asked and optimized',
  async (format) => {
    const isProgressive = async (params) =>
      (await sharp((await preview(picture, { format, ...params })).content).metadata())
        .isProgressive;
    expect(await isProgressive({ optimize_progressive: true })).toBe(true);
    expect(await isProgressive({ optimize_priority: 'compression-ratio' })).toBe(false);
    expect(await isProgressive({ optimize_progressive: true, optimize: false })).toBe(false);
  },
);
