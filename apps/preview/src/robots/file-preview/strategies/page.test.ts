import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { serveHttp, tempDir } from '@millrace/testing';
import {
  docx,
  epub,
  hasLandlock,
  japanesePdf,
  linkedPicture,
  lockedPdf,
  odt,
  pdf,
  pptx,
  QUARTERS,
  relations,
  shareOf,
  solid,
  withoutOptionalTools,
  xlsx,
} from '../../../../test/documents.ts';
import { preview } from '../../../../test/previews.ts';

const [RED, GREEN, BLACK] = [
  [255, 0, 0],
  [0, 255, 0],
  [0, 0, 0],
];
const corners = (result, right, bottom) =>
  result.colors([2, 2], [right - 3, 2], [2, bottom - 3], [right - 3, bottom - 3]);
const reasonOf = ({ meta }) => `${meta.preview_strategy}: ${meta.preview_attempts[0]?.reason}`;

describe('a PDF', () => {
  const file = pdf([{ draw: QUARTERS }, { draw: '0 0 200 100 re f' }]);

  it.each([
    ['fit', 100, 50, 'red green blue yellow'],
    ['min_fit', 200, 100, 'red green blue yellow'],
    ['stretch', 100, 100, 'red green blue yellow'],
    ['fillcrop', 100, 100, 'red green blue yellow'],
    ['pad', 100, 100, 'black black black black'],
  ])('gives its first page with %s', async (resize_strategy, width, height, colors) => {
    const result = await preview(file, {
      width: 100,
      height: 100,
      resize_strategy,
      background: '#000000',
    });
    expect([result.meta.preview_strategy, result.dimensions]).toEqual([
      'page',
      `${width}x${height}`,
    ]);
    expect(corners(result, width, height)).toBe(colors);
  });

  it('keeps the top of a page that is cut', async () => {
    const result = await preview(file, { width: 200, height: 40, resize_strategy: 'fillcrop' });
    expect(corners(result, 200, 40)).toBe('red green red green');
  });

  it.each([
    [90, 'blue red yellow green'],
    [180, 'yellow blue green red'],
    [270, 'green yellow red blue'],
  ])('is turned by %d degrees', async (angle, colors) => {
    const turned = pdf([{ draw: QUARTERS, entries: `/Rotate ${angle}` }]);
    const result = await preview(turned, { resize_strategy: 'stretch' });
    expect(result.colors([140, 90], [160, 90], [140, 110], [160, 110])).toBe(colors);
    expect(corners(result, 300, 200)).toBe(colors);
  });

  it('outlines white paper on a white background only', async () => {
    expect((await preview(pdf([{}]))).at(150, 25)).toEqual([208, 208, 208, 255]);
    expect((await preview(pdf([{}]), { background: '#0000ff' })).colors([150, 24], [150, 25])).toBe(
      'blue white',
    );
  });

  it.each([
    ['the PDF needs a password', lockedPdf()],
    ['the PDF is damaged', { ...file, content: file.content.subarray(0, 50) }],
    ['the PDF is damaged', { ...file, content: '' }],
  ])('falls to the icon when %s', async (reason, bad) => {
    const result = await preview(bad);
    expect([reasonOf(result), result.dimensions]).toEqual([`icon: ${reason}`, '300x200']);
  });

  it("is drawn with the system's font where it holds none", async () => {
    const result = await preview(japanesePdf());
    expect([result.meta.preview_strategy, result.warnings]).toEqual(['page', []]);
    expect(shareOf(result, BLACK)).toBeGreaterThan(0.05);
  });

  it('fails and warns where a character map is missing', async () => {
    const result = await preview(japanesePdf({ collection: 'Unheard' }));
    expect(reasonOf(result)).toMatch(/^icon: page 1 is unreadable/);
    expect(result.warnings).toMatchObject([
      { message: expect.stringContaining('CJK fonts and poppler-data') },
    ]);
  });
});

it('fails and warns where no CJK font is installed', () => {
  // fontconfig reads its file once, so this takes a process of its own.
  const folder = tempDir();
  const files = {
    'fonts.conf': `<fontconfig><dir>${join(process.cwd(), 'node_modules/@expo-google-fonts/roboto/400Regular')}</dir><cachedir>${folder}</cachedir></fontconfig>`,
    'steps.json': JSON.stringify({ steps: { shown: { robot: '/file/preview' } } }),
    'a.pdf': japanesePdf().content,
    'b.txt': '日本語のテキスト',
    'c.txt': 'Mostly English, and 日本',
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  const args = ['run', 'steps.json', 'a.pdf', 'b.txt', 'c.txt', '--out', 'out', '--json'];
  const env = { ...process.env, FONTCONFIG_FILE: join(folder, 'fonts.conf') };
  const cli = join(process.cwd(), 'apps/cli/bin/millrace.js');
  const status = JSON.parse(
    execFileSync(process.execPath, [cli, ...args], { cwd: folder, env, stdio: 'pipe' }),
  );
  const winners = status.results.shown.map(({ name, meta }) => `${name} ${meta.preview_strategy}`);
  expect(winners.sort()).toEqual(['a.png icon', 'b.png icon', 'c.png page']);
  expect(JSON.stringify(status.warnings).match(/Install CJK fonts/g)).toHaveLength(3);
});

describe('an office file', () => {
  it('is drawn by LibreOffice, several at once', async () => {
    const [letter, slides, table] = await Promise.all(
      [docx(), pptx(), xlsx()].map((file) => preview(file)),
    );
    expect(shareOf(letter, RED)).toBeGreaterThan(0.01);
    expect(slides.colors([150, 10], [150, 100])).toBe('white blue');
    // Its four cells would be too small to leave a black pixel on the whole page.
    expect(shareOf(table, BLACK)).toBeGreaterThan(0.002);
    expect([letter, slides, table].map(({ meta }) => meta.preview_strategy)).toEqual([
      'page',
      'page',
      'page',
    ]);
  });

  it('gets nothing that it links to, even from an allowed host', async () => {
    const picture = await solid('#0f0');
    const path = join(tempDir(), 'private.png');
    writeFileSync(path, picture);
    let hits = 0;
    const url = await serveHttp((_, response) => response.end((hits++, picture)));
    const links = relations(['image', `${url}/a.png`], ['image', `file://${path}`]);
    const fill = (id) =>
      `<sp><spPr><a:xfrm><a:off x="0" y="0"/><a:ext cx="2000000" cy="2000000"/></a:xfrm><a:prstGeom prst="rect"/><a:blipFill><a:blip r:link="${id}"/></a:blipFill></spPr></sp>`;
    const files = [
      docx(
        ['a'],
        { 'word/_rels/document.xml.rels': links },
        linkedPicture('r0') + linkedPicture('r1'),
      ),
    ];
    // These get past LibreOffice's own settings, and only the kernel stops them.
    const stubborn = [
      pptx(['0000FF'], { 'ppt/slides/_rels/0000FF.xml.rels': links }, fill('r0') + fill('r1')),
      {
        name: 'a.rtf',
        mime: 'application/rtf',
        content: `{\\rtf1 a{\\field{\\*\\fldinst INCLUDEPICTURE "file://${path}" \\\\d}{\\fldrslt }}}`,
      },
    ];
    for (const file of hasLandlock() ? [...files, ...stubborn] : files) {
      const result = await preview(file);
      expect([file.name, result.meta.preview_strategy, shareOf(result, GREEN)]).toEqual([
        file.name,
        'page',
        0,
      ]);
    }
    expect(hits).toBe(0);
  });

  it('falls to the icon when it is cut short', async () => {
    const file = docx();
    expect(reasonOf(await preview({ ...file, content: file.content.subarray(0, 300) }))).toMatch(
      /^icon: LibreOffice can't open it/,
    );
  });

  it('gives its own thumbnail without LibreOffice, or else the icon, and warns', async () => {
    const files = [odt('', { 'Thumbnails/thumbnail.png': await solid('#0f0') }), docx()];
    const results = await withoutOptionalTools(() =>
      Promise.all(files.map((file) => preview(file))),
    );
    expect(results.map(({ meta }) => meta.preview_strategy)).toEqual(['page', 'icon']);
    expect(results[0].colors([10, 100], [150, 100])).toBe('white green');
    for (const { warnings } of results) {
      expect(warnings).toMatchObject([
        { message: expect.stringContaining('LibreOffice is not installed') },
      ]);
    }
  });
});

describe('an EPUB', () => {
  const item = (id, more = '') =>
    `<item id="${id}" href="../art/${id}%201.png" media-type="image/png" ${more}/>`;

  it.each([
    ['version 3', item('a') + item('b', 'properties="svg cover-image"')],
    ['version 2', `<meta content="b" name="cover"/>${item('a')}${item('b')}`],
  ])('gives the cover that %s declares', async (_, manifest) => {
    const parts = { 'art/a 1.png': await solid('#f00'), 'art/b 1.png': await solid('#00f') };
    expect((await preview(epub(manifest, parts))).colors([150, 100])).toBe('blue');
  });

  it('falls to the icon without one', async () => {
    expect(reasonOf(await preview(epub(item('a'))))).toBe('icon: the book has no cover');
  });
});
