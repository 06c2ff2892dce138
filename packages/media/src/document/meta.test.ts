import { docx, epub, lockedPdf, odt, pdf, pptx } from '@millrace/testing/documents';
import { inspected, LIMITS, mediaFile, NEVER } from '../../test/fixtures.ts';
import { inspect } from '../inspect.ts';

const metaOf = async ({ name, content }) => (await inspected(name, content)).meta;

it('describes a PDF, with its first page as displayed', async () => {
  const info =
    "/Title<FEFF65E5672C>/Author(Ada)/Creator(Pen)/Producer(Press)/CreationDate(D:20240301120000+02'00')/ModDate(D:20240302083000-03'30')";
  const pages = [{ entries: '/Rotate 90/CropBox[10 10 160.5 60]' }, {}, {}];
  expect(await metaOf(pdf(pages, { info }))).toEqual({
    page_count: 3,
    page_size: '50x150.5',
    width: 50,
    height: 150.5,
    aspect_ratio: 0.332,
    rotation: 90,
    title: '日本',
    author: 'Ada',
    creator: 'Pen',
    producer: 'Press',
    create_date: '2024-03-01T10:00:00Z',
    modify_date: '2024-03-02T12:00:00Z',
  });
});

it("doesn't take a PDF's title for its page count", async () => {
  const info = String.raw`/Title(a\nPages: 99\nPage 1 size: 1 x 1 pts)`;
  expect(await metaOf(pdf([{}], { info }))).toMatchObject({
    page_count: 1,
    width: 200,
    producer: null,
  });
});

it.each([
  ['the PDF needs a password', lockedPdf().content],
  ['the PDF is damaged', pdf([{}]).content.subarray(0, 60)],
  ['the document is damaged or encrypted', odt().content.subarray(0, 200)],
  [
    'a part of the document is over 2097152 bytes',
    odt('', { 'meta.xml': ' '.repeat(3e6) }).content,
  ],
])('reports that %s', async (problem, content) => {
  expect(await inspected('file', content)).toMatchObject({ meta: {}, problem });
});

it("reads a DOCX's own counts", async () => {
  const file = docx(['a'], {
    'docProps/core.xml':
      '<cp:coreProperties><dc:title>R&amp;D &#x65E5;</dc:title><dc:creator>Ada</dc:creator><dcterms:created xsi:type="dcterms:W3CDTF">2024-03-01T12:00:00Z</dcterms:created></cp:coreProperties>',
    'docProps/app.xml':
      '<Properties><Pages>7</Pages><Words>120</Words><CharactersWithSpaces>700</CharactersWithSpaces><Characters>600</Characters><Lines>x</Lines><Application>Word</Application></Properties>',
  });
  expect(await metaOf(file)).toMatchObject({
    page_count: 7,
    word_count: 120,
    character_count: 600,
    character_count_with_spaces: 700,
    line_count: null,
    title: 'R&D 日',
    author: 'Ada',
    producer: 'Word',
    create_date: '2024-03-01T12:00:00Z',
    modify_date: null,
  });
});

it('cuts a long title between characters', async () => {
  const file = docx(['a'], { 'docProps/core.xml': `<title>a${'😀'.repeat(600)}</title>` });
  expect((await metaOf(file)).title).toBe(`a${'😀'.repeat(499)}`);
});

it("counts a PPTX's slides", async () => {
  expect(await metaOf(pptx())).toMatchObject({ page_count: 2, title: null });
});

it('reads an ODT and an EPUB', async () => {
  const xml = `<office:meta><dc:date>2024-03-01T12:00:00.123456789</dc:date><meta:document-statistic meta:page-count="2" meta:word-count='9'/></office:meta>`;
  expect(await metaOf(odt('', { 'meta.xml': xml }))).toMatchObject({
    page_count: 2,
    word_count: 9,
    modify_date: '2024-03-01T12:00:00Z',
  });
  const book = epub('<dc:title id="t">Emma</dc:title><dc:creator>Jane</dc:creator>');
  expect(await metaOf(book)).toMatchObject({ title: 'Emma', author: 'Jane' });
});

it('reads plain text once, and asks for no path', async () => {
  const file = mediaFile('a.txt', 'Plain words\n'.repeat(50_000));
  let reads = 0;
  const counted = { ...file, localPath: undefined, bytes: (range) => (reads++, file.bytes(range)) };
  expect(await inspect(counted, LIMITS, NEVER)).toEqual({
    mime: 'text/plain',
    meta: {},
    problem: null,
  });
  expect(reads).toBe(1);
});
