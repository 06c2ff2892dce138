import { flat, resized } from '../../../../test/images.ts';
import { imageFile } from '../../../../test/previews.ts';

const page = await imageFile(flat('white', 200, 100));
const written = (caption, call?) =>
  resized(page, { text: { text: 'H', font: 'Roboto', size: 40, ...caption } }, call);
const inkOf = async (caption) => (await written(caption)).boxOf('black');

test('text is centred, and its size is in pixels', async () => {
  const [left, top, width, height] = await inkOf({});
  expect(Math.abs(left + width / 2 - 100) + Math.abs(top + height / 2 - 50)).toBeLessThan(3);
  // Roboto's capitals are 0.71 of its size.
  expect(height).toBeCloseTo(28, -0.5);
  expect((await inkOf({ size: 80 }))[3]).toBeCloseTo(57, -0.5);
});

test('align, valign and the offsets place it', async () => {
  const boxed = async (caption) =>
    (await written({ background_color: 'blue', ...caption })).boxOf('blue');
  const [, , width, height] = await boxed({});
  const placeOf = async (caption) => (await boxed(caption)).slice(0, 2);
  expect(await placeOf({ align: 'left', valign: 'top', x_offset: 5, y_offset: 7 })).toEqual([5, 7]);
  const corner = { align: 'right', valign: 'bottom', y_offset: -10 };
  expect(await placeOf({ ...corner, x_offset: -4 })).toEqual([196 - width, 90 - height]);
  expect(await placeOf({ ...corner, x_offset: 16 })).toEqual([200 - width, 90 - height]);
});

test('the outline lies around the letters, which may be hollow', async () => {
  const stroke = { text: 'I', size: 80, stroke_width: 4, stroke_color: 'blue' };
  const filled = await written({ ...stroke, color: 'red' });
  const [red, blue] = [filled.boxOf('red'), filled.boxOf('blue')];
  expect([blue[2] - red[2], blue[3] - red[3]]).toEqual([
    expect.closeTo(8, -0.5),
    expect.closeTo(8, -0.5),
  ]);
  const hollow = await written({ ...stroke, color: 'transparent' });
  expect([hollow.colors([100, 50]), hollow.boxOf('blue')]).toEqual(['white', blue]);
});

test('rotate turns it, and a line break stacks it', async () => {
  const [, , width, height] = await inkOf({ text: 'HHH' });
  expect((await inkOf({ text: 'HHH', rotate: 90 })).slice(2)).toEqual([height, width]);
  expect((await inkOf({ text: 'H\r\nH' }))[3]).toBeGreaterThan(2 * height);
});

test('a font is found by family and style, and Roboto stands in', async () => {
  const stemOf = async (font) => (await inkOf({ text: 'I', size: 80, font }))[2];
  expect(await stemOf('Roboto-Bold')).toBeGreaterThan(await stemOf('Roboto'));
  expect(await stemOf('DejaVu-Serif')).toBeGreaterThan(2 * (await stemOf('Roboto')));
  expect(await inkOf({ font: 'No Such Font' })).toEqual(await inkOf({}));
});

test.each([
  ['<b>H</b>', 'H'],
  ['&amp;', '&'],
  ['"H\'', 'H'],
  ['<', ''],
])('%s is drawn as typed, not as %j', async (text, misread) => {
  const widthOf = async (words) => (await inkOf({ text: words }))?.[2] ?? 0;
  expect(await widthOf(text)).toBeGreaterThan((await widthOf(misread)) + 10);
});

test('CJK characters are drawn, not boxes', async () => {
  const [[, , width, height], square] = [await inkOf({ text: '一' }), await inkOf({ text: '国' })];
  expect([width > 30, height < 8, square[3] > 30]).toEqual([true, true, true]);
});

test('text may come from an input, and is never evaluated', async () => {
  const helpers = [{ name: 'a.txt', content: '${1+1}\n', role: 'text' }];
  const fromFile = await written({ text: '${use.text_1}' }, { helpers });
  const typed = await resized(page, {
    text: { text: '${1+1}', font: 'Roboto', size: 40 },
    interpolate: false,
  });
  expect(fromFile.boxOf('black')[2]).toBeGreaterThan(80);
  expect(fromFile.data.equals(typed.data)).toBe(true);
});

test('a list draws each piece, and text wider than the picture is cut off', async () => {
  const text = [
    { text: 'H'.repeat(50), size: 40, color: 'red', valign: 'top' },
    { text: 7, size: 40, color: 'blue', valign: 'bottom' },
    { text: ' \0\u200b' },
  ];
  const result = await resized(page, { text });
  expect(result.boxOf('red')[2]).toBeGreaterThan(180);
  expect(result.boxOf('blue')[1]).toBeGreaterThan(60);
});

test('text over the pixel limit is refused', async () => {
  await expect(written({ text: 'H'.repeat(9000), size: 2000 })).rejects.toThrow(
    /the text has .* over the limit/,
  );
});
