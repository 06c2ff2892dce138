import { execFileSync, spawnSync } from 'node:child_process';
import { tempDir } from '@millrace/testing';
import { preview } from '../../../../test/previews.ts';

const OPEN_XML = 'application/vnd.openxmlformats-officedocument';
/** On the default preview, the page ends above this row and the label starts below it. */
const LABEL_ROW = 150;

function iconOf(name, params = {}, mime = 'text/plain') {
  return preview(
    { name, mime, content: 'x' },
    { strategy: { document: ['icon'], webpage: ['icon'] }, ...params },
  );
}

const labelOf = (icon) => icon.data.subarray(LABEL_ROW * 300 * 4);

/** The box around everything that isn't white, from a row down. */
function inkOf(icon, fromRow = 0) {
  const [xs, ys] = [new Set(), new Set()];
  for (let y = fromRow; y < icon.meta.height; y++) {
    for (let x = 0; x < icon.meta.width; x++) {
      if (icon.data.readUInt32BE((y * icon.meta.width + x) * 4) === 0xffffffff) continue;
      xs.add(x);
      ys.add(y);
    }
  }
  if (xs.size === 0) return null;
  const [left, right] = [Math.min(...xs), Math.max(...xs) + 1];
  return { width: right - left, height: ys.size, centre: (left + right) / 2 };
}

test('each kind of file has its own colour and its own glyph', async () => {
  const mimes = [
    'image/heic',
    'video/mp4',
    'audio/mpeg',
    'application/pdf',
    `${OPEN_XML}.wordprocessingml.document`,
    `${OPEN_XML}.spreadsheetml.sheet`,
    `${OPEN_XML}.presentationml.presentation`,
    'application/zip',
    'text/html',
    'application/json',
    'application/octet-stream',
  ];
  const icons = await Promise.all(mimes.map((mime) => iconOf('a', { icon_style: 'square' }, mime)));
  const colors = icons.map((icon) => String(icon.at(80, 100)));
  const glyphs = icons.map(({ data }) =>
    data.map((value) => Number(value === 255)).toString('hex'),
  );
  expect(new Set(colors).size).toBe(mimes.length);
  expect(new Set(glyphs).size).toBe(mimes.length);
});

test.each([
  ['a.x', 'text/csv', 'application/vnd.ms-excel'],
  ['a.x', 'application/x-7z-compressed', 'application/gzip'],
  ['a.x', 'application/epub+zip', 'application/msword'],
  ['a.py', 'text/plain', 'text/javascript'],
])('%s as %s has the icon of %s', async (name, mime, kin) => {
  expect((await iconOf(name, {}, mime)).md5hash).toBe((await iconOf(name, {}, kin)).md5hash);
});

test('the label is the extension, centred below the page', async () => {
  const [short, long] = [await iconOf('a.i'), await iconOf('a.iiii')];
  expect(inkOf(long, LABEL_ROW).width).toBeGreaterThan(3 * inkOf(short, LABEL_ROW).width);
  expect(Math.abs(inkOf(long, LABEL_ROW).centre - 150)).toBeLessThanOrEqual(1);
});

test('with no text, the page stays where it is', async () => {
  const [labelled, bare] = [
    await iconOf('a.txt'),
    await iconOf('a.txt', { icon_text_content: 'none' }),
  ];
  expect(inkOf(bare, LABEL_ROW)).toBeNull();
  const pageBytes = LABEL_ROW * 300 * 4;
  expect(bare.data.subarray(0, pageBytes).equals(labelled.data.subarray(0, pageBytes))).toBe(true);
});

test('the square style is a square with no label', async () => {
  const square = await iconOf('a.txt', { icon_style: 'square' });
  expect(inkOf(square)).toEqual({ width: 160, height: 160, centre: 150 });
  expect((await iconOf('a.other', { icon_style: 'square' })).md5hash).toBe(square.md5hash);
});

test.each([
  [undefined, [162, 162, 162]],
  ['#ff0000', [255, 0, 0]],
  ['00000080', [127, 127, 127]],
])('icon_text_color %s colours the label', async (color, expected) => {
  const stem = (await iconOf('a.i', { icon_text_color: color, width: 900, height: 600 })).at(
    450,
    500,
  );
  expected.forEach((value, index) => expect(Math.abs(stem[index] - value)).toBeLessThanOrEqual(1));
});

test('markup in an extension is drawn as it is written', async () => {
  const widthOf = async (name) => inkOf(await iconOf(name), LABEL_ROW).width;
  expect(await widthOf('a.&#65;')).toBeGreaterThan(3 * (await widthOf('a.a')));
  expect(await widthOf(`a.<i>"a'`)).toBeGreaterThan(3 * (await widthOf('a.a')));
});

test('a long extension is cut and stays inside a narrow preview', async () => {
  const long = await iconOf(`a.${'w'.repeat(200)}`, { width: 100 });
  expect(inkOf(long).width).toBeLessThanOrEqual(80);
  expect((await iconOf(`a.${'w'.repeat(11)}`, { width: 100 })).md5hash).toBe(long.md5hash);
});

test.each(['README', 'a.', 'a. ', 'a.\u202e', 'a.文档'])('%j is labelled FILE', async (name) => {
  expect(labelOf(await iconOf(name)).equals(labelOf(await iconOf('a.file')))).toBe(true);
});

test.each([
  [1, 1],
  [2, 3],
  [16, 16],
  [33, 33],
  [1, 900],
  [25_000, 40],
  [1200, 1200],
])('an icon fills exactly %dx%d, whatever the resize strategy', async (width, height) => {
  for (const style of ['with-text', 'square']) {
    const icon = await iconOf('a.jpeg', {
      width,
      height,
      icon_style: style,
      resize_strategy: 'fit',
    });
    expect(icon.dimensions).toBe(`${width}x${height}`);
    expect(icon.data.some((value) => value < 255)).toBe(true);
  }
});

test('an icon lies on the background', async () => {
  expect((await iconOf('a.txt', { background: '#00ff00' })).colors([0, 0], [90, 100])).toBe(
    'green green',
  );
  expect((await iconOf('a.txt', { background: '#00000000' })).colors([0, 0], [90, 100])).toBe(
    'clear clear',
  );
});

test('an installed font is used, and Roboto stands in for any other', async () => {
  const serif = execFileSync('fc-match', ['-f', '%{family[0]}', 'serif'], { encoding: 'utf8' });
  const roboto = await iconOf('a.txt');
  expect((await iconOf('a.txt', { icon_text_font: serif })).md5hash).not.toBe(roboto.md5hash);
  expect((await iconOf('a.txt', { icon_text_font: 'No Such Font' })).md5hash).toBe(roboto.md5hash);
});

test('with no fontconfig file and no system fonts, the label is Roboto and nothing is printed', () => {
  const label = new URL('../../../../dist/robots/file-preview/icon/label.js', import.meta.url);
  const script = `
    const { drawLabel } = await import(${JSON.stringify(label)});
    const lettering = { family: 'DejaVu Serif', color: '000000', fontSize: 100, maxWidth: 900, maxHeight: 900 };
    const { width, height } = await drawLabel('I', lettering);
    console.log(JSON.stringify({ width, height }));`;
  const { stdout, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', script], {
    env: { FONTCONFIG_PATH: tempDir() },
    encoding: 'utf8',
  });
  expect(stderr).toBe('');
  // Roboto's capital I is a bare stem, 0.71 em tall. A serif or an empty box is far wider.
  const { width, height } = JSON.parse(stdout);
  expect(width).toBeLessThan(20);
  expect(Math.abs(height - 71)).toBeLessThanOrEqual(2);
});
