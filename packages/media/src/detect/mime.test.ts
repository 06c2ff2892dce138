import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { tempDir } from '@millrace/testing';
import { inspected, mediaFile, noise, picture } from '../../test/fixtures.ts';
import { FileReader } from '../file-reader.ts';
import { sniffMime } from './mime.ts';

const SVG = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 8 4"/>';
const DOCX = 'application/vnd.openxmlformats-officedocument.wordprocessingml.document';
const UNKNOWN = 'application/octet-stream';

const utf16 = (text) => Buffer.from(text, 'utf16le');
const compoundFile = Buffer.concat([Buffer.from('d0cf11e0a1b11ae1', 'hex'), Buffer.alloc(504)]);

async function mimeOf(name, content) {
  return sniffMime(await FileReader.open(mediaFile(name, content)));
}

function zip(entries) {
  const cwd = tempDir();
  for (const [name, content] of Object.entries(entries)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), content);
  }
  execFileSync('zip', ['-q0', '-nw', 'out.zip', ...Object.keys(entries)], { cwd });
  return readFileSync(join(cwd, 'out.zip'));
}

test.each([
  ['notes', 'text/plain', 'Plain words\n'],
  ['table.CSV', 'text/csv', 'a,b\n1,2\n'],
  ['cars.csv', 'text/csv', 'BMW,model\n1,2\n'],
  ['about.txt', 'text/plain', 'GIF is a format'],
  ['data.json', 'application/json', '{"a":1}'],
  ['readme.md', 'text/markdown', '<p align="center">Logo</p>\n# Title'],
  ['words.jpg', 'text/plain', 'not a picture'],
  ['words.svg', 'text/plain', 'not a drawing'],
  ['words.constructor', 'text/plain', 'no such type'],
  ['bom.csv', 'text/csv', '\uFEFFé,b\n'],
  ['latin1.txt', 'text/plain', Buffer.from('Grüße, señor', 'latin1')],
  ['shift-jis.txt', 'text/plain', Buffer.from('93fa967b8cea0d0a', 'hex')],
  ['utf16le.csv', 'text/csv', utf16('\uFEFF名前,b\n')],
  ['utf16be.txt', 'text/plain', utf16('\uFEFFHello 😀').swap16()],
  ['unmarked.txt', 'text/plain', utf16('Hello, world')],
  ['drawing.png', 'image/svg+xml', SVG],
  [
    'exported',
    'image/svg+xml',
    `<?xml version="1.0"?>\n<!-- <html> -->\n<!DOCTYPE svg [<!ENTITY a "b">]>\n${SVG}`,
  ],
  ['utf16.svg', 'image/svg+xml', utf16(`\uFEFF${SVG}`)],
  ['page.txt', 'text/html', `\n<!DOCTYPE html>${SVG.replace('svg', 'div')}`],
  ['page.jpg', 'text/html', '<HTML><body>Hi'],
  ['fragment', 'text/html', '<script>let a</script>'],
  ['feed', 'application/xml', '<?xml version="1.0"?><rss><svg/></rss>'],
  ['ascii.txt', 'application/pdf', '%PDF-1.4\n1 0 obj\n'],
  ['binary', 'application/pdf', Buffer.concat([Buffer.from('%PDF-1.7\n'), noise(500)])],
  ['letter.doc', 'application/rtf', '{\\rtf1\\ansi Hi}'],
  ['letter.doc', 'application/msword', compoundFile],
  ['sheet.xls', 'application/vnd.ms-excel', compoundFile],
  ['log.txt', 'application/gzip', gzipSync('text')],
  ['noise.txt', UNKNOWN, noise(5000)],
  ['noise.bmp', UNKNOWN, Buffer.concat([Buffer.from('BM'), noise(500)])],
  ['zeros', UNKNOWN, Buffer.alloc(100)],
  ['empty.csv', 'text/csv', ''],
  ['empty.jpg', UNKNOWN, ''],
])('%s is %s', async (name, mime, content) => {
  expect(await mimeOf(name, content)).toBe(mime);
});

test.each(['jpeg', 'png', 'gif', 'webp', 'avif', 'tiff'])(
  'a misnamed %s keeps its type',
  async (format) => {
    expect(await mimeOf('a.txt', await picture().toFormat(format).toBuffer())).toBe(
      `image/${format}`,
    );
  },
);

test('a TIFF whose directory is at its end is recognised', async () => {
  const tiff = await picture(300, 300).tiff({ compression: 'none' }).toBuffer();
  expect(await mimeOf('scan', tiff)).toBe('image/tiff');
});

test('a DOCX is no zip, even with its telling parts last, and a zip that holds one is no DOCX', async () => {
  const docx = zip({
    'word/media/image1.png': noise(400_000),
    'word/document.xml': '<document/>',
    '[Content_Types].xml': '<Types/>',
  });
  expect(await mimeOf('report.zip', docx)).toBe(DOCX);
  expect(await mimeOf('report.docx', zip({ 'report.docx': docx }))).toBe('application/zip');
});

test('any bytes after a known signature give a type, never an exception', async () => {
  const signatures = [
    '\xff\xd8\xff',
    '\x89PNG\r\n\x1a\n\0\0\0\rIHDR',
    'PK\x03\x04',
    'PK\x05\x06',
    '8BPS',
    'BM',
    '\0\0\x01\0',
    'II*\0',
    'GIF89a',
    '\xff\xfe',
    '<',
    '\0\0\0\x18ftypmif1',
  ];
  const property = fc.asyncProperty(
    fc.constantFrom(...signatures),
    fc.uint8Array({ maxLength: 80, size: 'max' }),
    async (signature, rest) => {
      const { mime } = await inspected(
        'a',
        Buffer.concat([Buffer.from(signature, 'latin1'), rest]),
      );
      expect(mime).toMatch(/^\w+\/[\w.+-]+$/);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 400 });
});
