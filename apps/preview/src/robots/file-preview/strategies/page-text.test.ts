import fc from 'fast-check';
import iconv from 'iconv-lite';
import { shareOf } from '../../../../test/documents.ts';
import { preview } from '../../../../test/previews.ts';

const MIMES = ['text/plain', 'text/markdown', 'text/csv', 'application/json'];

async function drawn(content, mime = 'text/plain', params = {}) {
  const strategy = { document: ['page'], unknown: ['page'] };
  const all = {
    width: 420,
    height: 594,
    resize_strategy: 'fit',
    optimize: false,
    strategy,
    ...params,
  };
  return preview({ name: 'file', mime, content }, all);
}

/** The box around all that is dark. */
function inkOf({ data, meta }) {
  const [xs, ys] = [[], []];
  for (let at = 0; at < data.length / 4; at++) {
    if (data[4 * at + 1] > 140) continue;
    xs.push(at % meta.width);
    ys.push(Math.floor(at / meta.width));
  }
  const span = (values) =>
    values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b)) + 1;
  return { width: span(xs), height: span(ys) };
}

it.each([
  ['utf-16', 'Grüße aus 東京'],
  ['utf-16be', 'Plain words'],
  ['windows-1252', 'Le garçon a déjà mangé “une crème brûlée” à côté de la fenêtre.'],
  ['windows-1252', 'Grüße'],
  ['windows-1251', 'Сегодня хорошая погода, и мы пойдём гулять в парк после обеда.'],
  ['shift_jis', '今日はとても良い天気なので、午後から公園へ散歩に行きます。'],
  ['gb18030', '今天的天气很好，我们下午一起去公园散步，然后回家吃饭。'],
  ['euc-kr', '오늘은 날씨가 좋아서 오후에 공원으로 산책을 하러 갑니다.'],
])('draws %s as it draws UTF-8', async (encoding, text) => {
  expect((await drawn(iconv.encode(text, encoding))).md5hash).toBe((await drawn(text)).md5hash);
});

it('draws markup and entities as typed', async () => {
  const widthOf = async (text) => inkOf(await drawn(text)).width;
  expect(await widthOf('<b>x</b>')).toBeGreaterThan(5 * (await widthOf('x')));
  expect(await widthOf('&amp;')).toBeGreaterThan(3 * (await widthOf('&')));
  expect(await widthOf(`"'`)).toBeLessThan(await widthOf('mm'));
});

it('draws ideographs and not boxes', async () => {
  const { width, height } = inkOf(await drawn('一'));
  expect(width).toBeGreaterThan(4 * height);
});

it("gives Markdown's headings their size, and drops its marks", async () => {
  const plain = inkOf(await drawn('Title'));
  expect(inkOf(await drawn('# Title', 'text/markdown')).height).toBeGreaterThan(1.5 * plain.height);
  expect((await drawn('<i>Title</i>', 'text/markdown')).md5hash).toBe(
    (await drawn('Title')).md5hash,
  );
});

it('draws a table alike whatever its delimiter, under a tinted heading', async () => {
  const size = { width: 600, height: 400 };
  const commas = await drawn('name,"a, b"\r\nAda,3\r\n', 'text/csv', size);
  expect((await drawn('name;a, b\nAda;3', 'text/csv', size)).md5hash).toBe(commas.md5hash);
  expect([commas.at(590, 10), commas.at(590, 50)]).toEqual([
    [215, 239, 223, 255],
    [255, 255, 255, 255],
  ]);
});

it('colours the keywords of code', async () => {
  const keywordsIn = async (code) =>
    shareOf(await drawn(code, 'text/javascript', { width: 600 }), [207, 34, 46]);
  expect(await keywordsIn('return a < b;')).toBeGreaterThan(0);
  expect(await keywordsIn('// return a < b;')).toBe(0);
});

it('keeps the start of the text in a crop', async () => {
  const result = await drawn('Hi', 'text/plain', {
    width: 840,
    height: 200,
    resize_strategy: 'fillcrop',
  });
  expect([result.dimensions, inkOf(result).height > 20]).toEqual(['840x200', true]);
});

it('shows only the head of a long file, cut inside a character', async () => {
  const text = `a${'é'.repeat(2000)}`;
  expect((await drawn(text + 'é'.repeat(500_000))).md5hash).toBe((await drawn(text)).md5hash);
});

it('leaves a file without text to the icon', async () => {
  for (const content of ['', ' \n\n']) {
    const { meta } = await preview({ name: 'a.txt', mime: 'text/plain', content });
    expect([meta.preview_strategy, meta.preview_attempts[0].reason]).toEqual([
      'icon',
      'the file has no text',
    ]);
  }
});

it('draws any text at the size asked for', async () => {
  const marks = fc.constantFrom(
    ...'<>&"\'\n\t,;*_`#|[]()~-\\',
    '```',
    '\n\n',
    '\u0301',
    '\x07',
    '\uffff',
    '\u202e',
  );
  const text = fc.string({
    unit: fc.oneof(marks, marks, fc.string({ unit: 'grapheme', maxLength: 2 })),
    maxLength: 200,
    size: 'max',
  });
  const property = fc.asyncProperty(text, fc.constantFrom(...MIMES), async (content, mime) => {
    const result = await drawn(`ab${content}`, mime, {
      width: 60,
      height: 50,
      resize_strategy: 'pad',
    });
    expect(result.dimensions).toBe('60x50');
  });
  await fc.assert(property, { seed: 7, numRuns: 24 });
});
