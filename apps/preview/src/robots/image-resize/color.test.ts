import sharp from 'sharp';
import { animation, flat, resized } from '../../../test/images.ts';
import { imageFile, quarters } from '../../../test/previews.ts';

const picture = await imageFile(quarters());
const rust = await imageFile(flat({ r: 160, g: 80, b: 40 }));
/** Red on the left and clear on the right. */
const halfClear = () => flat('red', 20, 40, 4).extend({ right: 20, background: '#00000000' });
const HALVES = [
  [5, 5],
  [35, 5],
];
const PADDED = { width: 80, height: 40, resize_strategy: 'pad' };

test.each([
  ['#00f', 'blue'],
  ['0000FF', 'blue'],
  ['Yellow', 'yellow'],
  ['rebeccapurple', '(102,51,153,255)'],
  ['0, 255, 0', 'green'],
  ['#0000ff80', '(0,0,255,128)'],
  ['none', 'clear'],
])('background %s pads with %s', async (background, color) => {
  const result = await resized(imageFile(flat('black').toColourspace('b-w')), {
    ...PADDED,
    background,
  });
  expect(result.colors([5, 5], [40, 5])).toBe(`${color} black`);
});

test.each([
  [{}, 'red white'],
  [{ background: 'blue' }, 'red blue'],
  [{ background: 'none' }, 'red clear'],
  [{ background: 'none', format: 'webp' }, 'red clear'],
  [{ background: 'none', format: 'jpg' }, 'red white'],
  [{ flatten: false }, 'red clear'],
  [{ flatten: false, format: 'jpg', background: 'blue' }, 'red blue'],
  [{ flatten: false, alpha: 'Remove' }, 'red white'],
  [{ alpha: 'On' }, 'red clear'],
  [{ alpha: 'Off' }, 'red black'],
  [{ alpha: 'Extract' }, 'white black'],
  [{ type: 'TrueColorAlpha' }, 'red clear'],
  [{ background: 'none', negate: true }, '(0,255,255,255) clear'],
])('clear parts with %j give %s', async (params, colors) => {
  expect((await resized(imageFile(halfClear()), params)).colors(...HALVES)).toBe(colors);
});

test('a GIF is flattened only when a frame is picked', async () => {
  const file = await imageFile(halfClear(), 'gif');
  expect((await resized(file)).colors(...HALVES)).toBe('red clear');
  expect((await resized(file, { frame: 1 })).colors(...HALVES)).toBe('red white');
});

test.each([
  ['png', { transparent: '255,0,0' }],
  ['png', { transparent: 'red', alpha: 'Transparent', type: 'TrueColor' }],
  ['jpeg', { transparent: '#ff0000', format: 'png' }],
])('in a %s, %j clears that colour alone', async (format, params) => {
  const result = await resized(imageFile(quarters(), format), { ...params, width: 200 });
  expect(result.colors([60, 20], [140, 20], [5, 20])).toBe('clear green black');
});

test('brightness, saturation, hue, contrast and sepia each move a colour their way', async () => {
  const pixel = async (params) => (await resized(rust, params)).at(5, 5).slice(0, 3);
  const spread = (channels) => Math.max(...channels) - Math.min(...channels);
  expect((await pixel({ brightness: 1.5 }))[1]).toBeGreaterThan(120);
  expect((await pixel({ brightness: '0.5' }))[1]).toBeLessThan(45);
  expect(spread(await pixel({ saturation: 0 }))).toBeLessThan(2);
  expect(spread(await pixel({ saturation: 1.5 }))).toBeGreaterThan(150);
  const [red, , blue] = await pixel({ hue: 200 });
  expect(blue - red).toBeGreaterThan(100);
  expect(await pixel({ contrast: 0.5 })).toEqual([144, 104, 84]);
  expect(await pixel({ contrast: 2 })).toEqual([192, 32, 0]);
  expect(await pixel({ negate: true })).toEqual([95, 175, 215]);
  const toned = (await resized(imageFile(flat('#646464')), { sepia: 99 })).at(5, 5);
  [135, 120, 94].forEach((value, index) => expect(toned[index]).toBeCloseTo(value, -0.6));
});

test('adjustments leave the padding alone', async () => {
  const result = await resized(imageFile(flat('blue')), {
    ...PADDED,
    negate: true,
    background: 'red',
  });
  expect(result.colors([5, 5], [40, 5])).toBe('red yellow');
});

test('a recoloured GIF gets a new palette', async () => {
  const result = await resized(animation(['blue', 'black']), { negate: true });
  expect(result.colors([5, 5], [5, 25])).toBe('yellow white');
});

test('monochrome leaves only black and white', async () => {
  const result = await resized(picture, { monochrome: true, width: 100 });
  expect(new Set(result.data)).toEqual(new Set([0, 255]));
  expect(result.colors([30, 40], [70, 40])).toBe('black white');
});

test('blur spreads an edge by its sigma', async () => {
  const redAt = async (blur) => (await resized(picture, { blur })).at(34, 50)[0];
  expect(await redAt('0x0')).toBe(0);
  expect(await redAt('0x1')).toBe(0);
  expect(await redAt('0x8')).toBeGreaterThan(40);
});

test('blur_regions blurs inside each ellipse and nowhere else', async () => {
  const regions = [
    { x: 150, y: 10, width: 100, height: 80 },
    { x: 320, y: 150, width: 200, height: 100 },
    { x: 900, y: 0, width: 10, height: 10 },
  ];
  const result = await resized(picture, { blur_regions: regions, blur: '0x10' });
  expect(result.colors([196, 50], [358, 195])).toMatch(/^\(\S+,255\) \(\S+,255\)$/);
  expect(result.colors([196, 5], [196, 150], [358, 152], [41, 50])).toBe('red blue yellow red');
});

test('clut maps each level through the gradient', async () => {
  const falling = Buffer.from(
    Array.from({ length: 256 }, (_, level) => [255 - level, level, 0]).flat(),
  );
  const table = await imageFile(sharp(falling, { raw: { width: 256, height: 1, channels: 3 } }));
  const helpers = [{ ...table, role: 'clut' }];
  expect((await resized(rust, { clut: true }, { helpers })).at(5, 5)).toEqual(
    [95, 80, 0, 255].map((level) => expect.closeTo(level, -0.5)),
  );
  await expect(resized(rust, { clut: true })).rejects.toThrow('no input is used as "clut"');
});
