import sharp from 'sharp';
import { animation, flat, resized } from '../../../test/images.ts';
import { imageFile, quarters, svg } from '../../../test/previews.ts';

const picture = await imageFile(quarters());
const BOX = { width: 100, height: 100 };
const drawing = (body, attributes?) => ({
  name: 'a.svg',
  mime: 'image/svg+xml',
  content: svg(body, attributes),
});
/** A red 20x10 block on white, 5 from the left and 15 from the top. */
const framed = () =>
  flat('red', 20, 10).extend({ left: 5, top: 15, right: 25, bottom: 5, background: 'white' });

test.each([
  ['fit', '100x50', 'black black black black', [10, 0, 40, 25]],
  ['min_fit', '200x100', 'black black black black', [20, 0, 80, 50]],
  ['fillcrop', '100x100', 'red green yellow blue', [0, 0, 50, 50]],
  ['pad', '100x100', 'white white white white', [10, 25, 40, 25]],
  ['stretch', '100x100', 'black black black black', [10, 0, 40, 50]],
  ['crop', '100x100', 'red green yellow blue', [0, 0, 50, 50]],
])('%s brings 400x200 to %s', async (strategy, dimensions, corners, red) => {
  const result = await resized(picture, { ...BOX, resize_strategy: strategy });
  expect([result.dimensions, result.corners()]).toEqual([dimensions, corners]);
  result
    .boxOf('red')
    .forEach((value, index) => expect(Math.abs(value - red[index])).toBeLessThan(3));
});

test.each([
  [{}, '400x200'],
  [{ width: '200' }, '200x100'],
  [{ height: 50 }, '100x50'],
  [{ width: 800 }, '400x200'],
  [{ width: 800, height: 800 }, '800x400'],
  [{ width: 800, height: 800, zoom: false }, '400x200'],
  [{ width: 100, resize_strategy: 'stretch' }, '100x200'],
])('%j gives %s', async (params, dimensions) => {
  const result = await resized(picture, params);
  expect(result.dimensions).toBe(dimensions);
  expect(`${result.meta.width}x${result.meta.height}`).toBe(dimensions);
});

test('without zoom, pad surrounds a small picture', async () => {
  const params = { ...BOX, resize_strategy: 'pad', zoom: false };
  expect((await resized(imageFile(flat('red')), params)).boxOf('red')).toEqual([30, 30, 40, 40]);
});

test.each([
  ['fillcrop', 'left', 100, 100, 'black red blue black'],
  ['fillcrop', 'bottom-right', 100, 100, 'green black black yellow'],
  ['fillcrop', 'top', 200, 20, 'black black black black'],
  ['crop', 'top-left', 80, 80, 'black red red black'],
  ['crop', 'bottom', 80, 80, 'blue yellow yellow blue'],
  ['crop', 'right', 80, 80, 'green black black yellow'],
])('%s keeps the %s', async (strategy, gravity, width, height, corners) => {
  const result = await resized(picture, { resize_strategy: strategy, gravity, width, height });
  expect(result.corners()).toBe(corners);
  if (gravity === 'top') expect(result.colors([50, 18])).toBe('red');
});

test.each([
  ['entropy', 'fillcrop', 50],
  ['attention', 'fillcrop', 50],
  ['attention', 'crop', 100],
])('gravity %s finds the subject for %s', async (gravity, strategy, side) => {
  const file = await imageFile(quarters(100, 100).extend({ left: 300, background: 'white' }));
  const params = { resize_strategy: strategy, width: side, height: side };
  expect((await resized(file, params)).boxOf('red')).toBeNull();
  expect((await resized(file, { ...params, gravity })).boxOf('red')).not.toBeNull();
});

test.each([
  [{ x1: 50, y1: 10, x2: '60%', y2: '80%' }, '190x150', 'red green yellow blue'],
  ['{"x1": 210, "y1": "110", "x2": 300, "y2": 150}', '90x40', 'yellow yellow yellow yellow'],
  [{ x1: 300, y2: 9000 }, '100x200', 'green black black yellow'],
])('crop %j overrides the size', async (crop, dimensions, corners) => {
  const result = await resized(picture, { crop, width: 10, height: 10, resize_strategy: 'pad' });
  expect([result.dimensions, result.corners()]).toEqual([dimensions, corners]);
});

test('a crop is measured on the upright photo', async () => {
  const file = imageFile(quarters().rotate(270).withMetadata({ orientation: 6 }), 'jpeg');
  const result = await resized(file, { crop: { x1: 100, y1: 50, x2: 300, y2: 150 } });
  expect([result.dimensions, result.corners()]).toEqual(['200x100', 'red green yellow blue']);
});

test.each([
  [90, '100x200', 'blue red'],
  ['180', '200x100', 'yellow blue'],
  [-90, '100x200', 'green yellow'],
  [360, '200x100', 'red green'],
])('rotation %s comes before the resize', async (rotation, dimensions, colors) => {
  const result = await resized(picture, { rotation, width: 200, height: 200 });
  const { width } = result.details;
  expect([result.dimensions, result.colors([30, 30], [width - 30, 30])]).toEqual([
    dimensions,
    colors,
  ]);
});

test('a slanting rotation fills its corners with the background, also of a grey image', async () => {
  const file = imageFile(flat('black').toColourspace('b-w'));
  const result = await resized(file, { rotation: 45, background: 'blue' });
  expect([result.dimensions, result.corners()]).toEqual(['57x57', 'blue blue blue blue']);
  expect(result.colors([28, 28])).toBe('black');
});

test.each([
  [true, '400x200', 1],
  ['auto', '400x200', 1],
  [false, '200x400', 6],
  [90, '200x400', 1],
])(
  'rotation %s brings a sideways photo to %s, tagged %d',
  async (rotation, dimensions, orientation) => {
    const file = imageFile(quarters().rotate(270).withMetadata({ orientation: 6 }), 'jpeg');
    expect(await resized(file, { rotation })).toMatchObject({
      dimensions,
      details: { orientation },
    });
  },
);

test('trim_whitespace cuts the border, and the rest is then resized', async () => {
  const file = await imageFile(framed());
  const trimmed = await resized(file, { trim_whitespace: true });
  expect([trimmed.dimensions, trimmed.boxOf('white')]).toEqual(['20x10', null]);
  expect((await resized(file, { trim_whitespace: true, ...BOX })).dimensions).toBe('100x50');
  expect((await resized(imageFile(flat('red')), { trim_whitespace: true })).dimensions).toBe(
    '40x40',
  );
});

test.each([
  [40, '320x120'],
  ['40x10', '320x180'],
])('shave %s leaves %s', async (shave, dimensions) => {
  const result = await resized(picture, { shave });
  expect([result.dimensions, result.corners()]).toEqual([dimensions, 'red green yellow blue']);
});

test('correct_gamma keeps the brightness of fine stripes', async () => {
  const stripes = Buffer.from(Array.from({ length: 64 * 64 }, (_, index) => (index % 2) * 255));
  const file = await imageFile(sharp(stripes, { raw: { width: 64, height: 64, channels: 1 } }));
  expect((await resized(file, { width: 8 })).at(4, 4)[0]).toBeCloseTo(128, -1);
  expect((await resized(file, { width: 8, correct_gamma: true })).at(4, 4)[0]).toBeCloseTo(188, -1);
});

test.each([
  [{ width: 200, height: 200 }, '200x200', [0, 0, 100, 200]],
  [{ width: 200, height: 200, rotation: 90 }, '200x200', [0, 0, 200, 100]],
  [{ density: '720' }, '80x80', [0, 0, 40, 80]],
])('an SVG stays sharp with %j', async (params, dimensions, box) => {
  const result = await resized(drawing('<path d="M0 0H4V8H0Z"/>'), params);
  expect([result.name, result.dimensions, result.boxOf('black')]).toEqual([
    'a.png',
    dimensions,
    box,
  ]);
});

describe('an animation', () => {
  const TIMING = { delay: [100, 200, 300], loop: 2 };
  const COLORS = ['red', 'blue', 'yellow'];
  const middles = ({ colors, details: { width, pageHeight } }) =>
    colors(...[0.5, 1.5, 2.5].map((frame) => [width / 2, frame * pageHeight].map(Math.floor)));

  test.each([
    ['gif', { width: 20 }, '20x10'],
    ['gif', { width: 20, height: 20, resize_strategy: 'pad', format: 'webp' }, '20x20'],
    ['webp', { width: 16, height: 16, resize_strategy: 'fillcrop', gravity: 'entropy' }, '16x16'],
    ['webp', { rotation: 90, format: 'gif' }, '20x40'],
    ['gif', { crop: { x2: 10, y2: 10 }, blur: '0x5' }, '10x10'],
    ['gif', { shave: 2, contrast: 1.1 }, '36x16'],
  ])('in %s keeps its frames and pace with %j', async (format, params, dimensions) => {
    const result = await resized(animation(COLORS, format, TIMING), params);
    expect(result).toMatchObject({ dimensions, details: TIMING, meta: { frame_count: 3 } });
    expect(middles(result)).toBe('red blue yellow');
  });

  test('is trimmed to what any frame shows', async () => {
    const mirrored = sharp(await framed().png().toBuffer()).flop();
    const result = await resized(animation([framed(), mirrored]), { trim_whitespace: true });
    expect(result.dimensions).toBe('40x10');
    expect(result.colors([1, 5], [38, 5], [1, 15], [38, 15])).toBe('red white white red');
  });

  test.each([
    [{ frame: 2 }, 'blue'],
    [{ format: 'png' }, 'red'],
  ])('gives one frame for %j', async (params, color) => {
    const result = await resized(animation(COLORS), params);
    expect([result.meta.frame_count, result.colors([5, 5])]).toEqual([1, color]);
  });
});

test.each([
  [{ crop: { x1: 400 } }, {}, 'holds none of its 400x200 pixels'],
  [{ shave: '0x100' }, {}, 'leaves nothing'],
  [{ frame: 2 }, {}, 'there is no frame 2'],
  [{ width: 10 }, { maxImagePixels: 79_999 }, 'the image has 400x200 pixels, over the limit'],
  [{ width: 800, height: 800 }, { maxImagePixels: 80_000 }, 'the result has 800x400 pixels'],
  [{ rotation: 45 }, { maxImagePixels: 80_000 }, 'the rotated image has 424x424 pixels'],
  [{ width: 17_000, height: 1, resize_strategy: 'stretch', format: 'webp' }, {}, 'at most 16383'],
])('%j is refused with the limits %j', async (params, limits, cause) => {
  await expect(resized(picture, params, { limits })).rejects.toMatchObject({
    code: 'IMAGE_RESIZE_ERROR',
    message: expect.stringMatching(`^"picture.png" can't be resized: .*${cause}`),
  });
});
