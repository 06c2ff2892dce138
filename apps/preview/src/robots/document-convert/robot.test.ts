import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { documentConvert } from '@millrace/assembly';
import { eventually, runRobot } from '@millrace/testing';
import iconv from 'iconv-lite';
import {
  descendants,
  docx,
  odt,
  pdf,
  pptx,
  solid,
  stillRunning,
  withoutOptionalTools,
  xlsx,
} from '../../../test/documents.ts';
import robot from './robot.ts';

async function convert(file, format, params = {}, call = {}) {
  const { files } = await runRobot(documentConvert, robot, {
    files: [file],
    params: { format, ...params },
    ...call,
  });
  return files[0];
}

const textFile = (name, mime, content) => ({ name, mime, content });
const read = ({ path }) => readFileSync(path, 'utf8');
const textOfPdf = ({ path }, ...options) =>
  execFileSync('pdftotext', [...options, path, '-']).toString();
const partOf = ({ path }, name) => execFileSync('unzip', ['-p', path, name]).toString();

it('converts a DOCX and a PPTX to PDF', async () => {
  const [letter, slides] = await Promise.all([
    convert(docx(['One', 'Two']), 'pdf'),
    convert(pptx(), 'pdf'),
  ]);
  expect(letter).toMatchObject({
    name: 'letter.pdf',
    mime: 'application/pdf',
    meta: { page_count: 2 },
  });
  expect(textOfPdf(letter)).toMatch(/One\s+Two/);
  expect(slides.meta).toMatchObject({ page_count: 2, aspect_ratio: 2 });
});

it('converts an ODT to DOCX, and an XLSX to CSV', async () => {
  const [letter, table] = await Promise.all([convert(odt(), 'docx'), convert(xlsx(), 'csv')]);
  expect(partOf(letter, 'word/document.xml')).toContain('Dear reader');
  expect(read(table)).toBe('Name,Größe\nAda,3\n');
});

it("reads a CSV's encoding and delimiter, and computes no formula", async () => {
  const file = textFile('a.csv', 'text/csv', iconv.encode('Größe;b\n=20+22;2\n', 'utf-16'));
  expect(partOf(await convert(file, 'xlsx'), 'xl/sharedStrings.xml')).toMatch(
    />Größe<.*>b<.*>=20\+22</,
  );
});

it('takes text as text, and Markdown and HTML as markup', async () => {
  const plain = await convert(textFile('a.txt', 'text/plain', '<b>日本</b> & co'), 'pdf');
  expect(textOfPdf(plain).replaceAll(' ', '')).toContain('<b>日本</b>&co');
  const page = textFile(
    'a.html',
    'text/html',
    iconv.encode('<meta charset="latin1"><b>Grüße</b>', 'latin1'),
  );
  expect(read(await convert(page, 'text')).trim()).toBe('Grüße');
  expect(
    partOf(await convert(textFile('a.md', 'text/markdown', '# Tïtle'), 'odt'), 'content.xml'),
  ).toMatch(/<text:h [^>]*>Tïtle/);
});

it('puts an image on a page', async () => {
  const { path } = await convert(
    { name: 'a.png', mime: 'image/png', content: await solid('#f00', 64, 48) },
    'pdf',
  );
  expect(execFileSync('pdfimages', ['-list', path]).toString()).toMatch(/image +64 +48/);
});

describe('Markdown', () => {
  const file = textFile('a.md', 'text/markdown', '# Title\n\n~~old~~');

  it('becomes HTML in the dialect and the theme asked for', async () => {
    expect(read(await convert(file, 'html'))).toMatch(/<style>.*<h1>Title<\/h1>.*<s>old<\/s>/s);
    const bare = read(
      await convert(file, 'html', { markdown_format: 'commonmark', markdown_theme: 'bare' }),
    );
    expect([bare.includes('~~old~~'), bare.includes('<style>')]).toEqual([true, false]);
  });

  it('is printed on the paper and with the margins and footer asked for', async () => {
    const result = await convert(file, 'pdf', {
      markdown_theme: 'bare',
      pdf_format: 'A5',
      pdf_margin: '1in, 0, 1in, 2in',
      pdf_display_header_footer: true,
      pdf_footer_template: '<p style="font-size:12px">Sheet <span class="pageNumber"></span></p>',
    });
    expect(result.meta.width).toBeCloseTo(420, -1);
    expect(textOfPdf(result, '-layout')).toMatch(/Title\s+old\s+Sheet 1/);
    expect(Number(/xMin="([\d.]+)".*>Title</.exec(textOfPdf(result, '-bbox'))[1])).toBeCloseTo(
      150,
      -1,
    );
  });
});

it('prints the header asked for, and backgrounds unless told not to', async () => {
  const page = textFile('a.html', 'text/html', '<p style="height:2000px;background:#000">Body</p>');
  const header = {
    pdf_display_header_footer: true,
    pdf_header_template: '<p style="font-size:12px">Heading</p>',
  };
  const inked = await convert(page, 'pdf');
  const plain = await convert(page, 'pdf', { ...header, pdf_print_background: false });
  const dot = '-gray -r 10 -f 1 -l 1 -x 40 -y 50 -W 1 -H 1'.split(' ');
  const shadeOf = ({ path }) => execFileSync('pdftoppm', [...dot, path]).at(-1);
  expect([shadeOf(inked), shadeOf(plain)]).toEqual([0, 255]);
  expect([inked, plain].map((file) => textOfPdf(file).includes('Heading'))).toEqual([false, true]);
});

it('converts subtitles both ways', async () => {
  const vtt =
    'WEBVTT\n\nNOTE x\n\nintro\n00:01.000 --> 00:02.500 line:0\n<v Ada><i>R&amp;D</i>\n\n01:00:03.000 --> 01:00:04.000\na\nb\n';
  const srt = read(await convert(textFile('a.vtt', 'text/vtt', vtt), 'srt'));
  expect(srt).toBe(
    '1\n00:00:01,000 --> 00:00:02,500\n<i>R&D</i>\n\n2\n01:00:03,000 --> 01:00:04,000\na\nb\n',
  );
  expect(read(await convert(textFile('a.srt', 'application/x-subrip', srt), 'vtt'))).toBe(
    'WEBVTT\n\n00:00:01.000 --> 00:00:02.500\n<i>R&amp;D</i>\n\n01:00:03.000 --> 01:00:04.000\na\nb\n',
  );
});

it('passes on a file that has the format already', async () => {
  const file = pdf([{}]);
  expect(readFileSync((await convert(file, 'pdf')).path).equals(file.content)).toBe(true);
});

it.each([
  [pdf([{}]), 'docx'],
  [docx(), 'xlsx'],
  [docx(), 'latex'],
  [docx(), 'vtt'],
  [textFile('a.mp4', 'video/mp4', 'x'), 'pdf'],
])('refuses a conversion that makes no sense (%#)', async (file, format) => {
  await expect(convert(file, format)).rejects.toMatchObject({
    code: 'DOCUMENT_CONVERT_UNSUPPORTED_CONVERSION',
    message: `"${file.name}" (${file.mime}) can't be converted to ${format}.`,
  });
});

it('names LibreOffice where it is missing or out of time', async () => {
  await expect(withoutOptionalTools(() => convert(docx(), 'pdf'))).rejects.toThrow(
    'LibreOffice is not installed',
  );
  await expect(
    convert(docx(), 'pdf', {}, { limits: { convertTimeoutMs: 20 } }),
  ).rejects.toMatchObject({
    code: 'INTERNAL_COMMAND_TIMEOUT',
    message:
      'LibreOffice took more than 0.02 s on "letter.docx" (MILLRACE_CONVERT_TIMEOUT_SECONDS)',
  });
});

it('leaves no LibreOffice when it is aborted', async () => {
  const stop = new AbortController();
  const running = convert(docx(Array(5000).fill('Page')), 'pdf', {}, { signal: stop.signal });
  await eventually(() => expect(descendants(/soffice\.bin/)).not.toEqual([]));
  const ids = descendants(/office/);
  stop.abort(new Error('cancelled'));
  await expect(running).rejects.toThrow('cancelled');
  await eventually(() => expect(stillRunning(ids)).toEqual([]));
});
