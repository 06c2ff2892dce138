import { decodeImage, fromPixels, isPlainText, readHead, readText } from '@millrace/media';
import type { RobotRun } from '@millrace/worker';
import type { OfficeSource } from '../../document/libreoffice.ts';
import { officeTypeOf, type Family } from '../../document/office-types.ts';
import { delimiterOf, TABLE_MIME } from '../../document/text/csv.ts';
import { prepareFonts } from '../../picture/fonts.ts';
import { markdownToHtml } from './markdown.ts';
import type { Params } from './params.ts';

export interface OfficeInput {
  family: Family;
  prepare: () => Promise<OfficeSource>;
}

/** Fills a sheet of A4 at 300 dots per inch. */
const PICTURE_SIDE = 3508;
const HTML_FILTER = 'HTML (StarWriter)';

/** How a file is handed to LibreOffice, which is poor at guessing encodings. Null if it can't be. */
export function officeInputOf(run: RobotRun<Params>): OfficeInput | null {
  const { file, params } = run;
  const mime = file.mime ?? '';
  const office = officeTypeOf(mime);
  if (office) return { family: office.family, prepare: () => Promise.resolve(office) };
  if (mime.startsWith('image/')) return { family: 'drawing', prepare: () => pictureSource(run) };
  if (TABLE_MIME.test(mime)) return { family: 'spreadsheet', prepare: () => tableSource(run) };
  if (!isPlainText(file)) return null;
  const prepare = async (): Promise<OfficeSource> => {
    if (mime !== 'text/html' && mime !== 'text/markdown') {
      return { extension: 'txt', filter: 'Text (encoded):UTF8', content: readText(file) };
    }
    const content =
      mime === 'text/html' ? inAscii(readText(file)) : await markdownToHtml(file, params);
    return { extension: 'html', filter: HTML_FILTER, content };
  };
  return { family: 'text', prepare };
}

/** Character references mean the same in whatever encoding the page declares. */
async function* inAscii(html: AsyncIterable<string>): AsyncGenerator<string> {
  for await (const piece of html) {
    yield piece.replace(/\P{ASCII}/gu, (character) => `&#${character.codePointAt(0) ?? 0};`);
  }
}

async function tableSource({ file }: RobotRun<Params>): Promise<OfficeSource> {
  const delimiter = delimiterOf(await readHead(file)).charCodeAt(0);
  // After the delimiter: double quotes, UTF-8, from line 1. The last keeps `=1+1` from being computed.
  const options = `${delimiter},34,76,1,,0,false,false,false,false,false,0,false`;
  return {
    extension: 'csv',
    filter: `Text - txt - csv (StarCalc):${options}`,
    content: readText(file),
  };
}

/** Our own decoder turns it upright, applies the pixel limit, and follows no link in an SVG. */
async function pictureSource({ file, limits, signal }: RobotRun<Params>): Promise<OfficeSource> {
  prepareFonts();
  const box = { width: PICTURE_SIDE, height: PICTURE_SIDE };
  const zoom = file.mime === 'image/svg+xml';
  const { pixels } = await decodeImage(file, { ...box, strategy: 'fit', zoom }, limits, signal);
  const picture = await fromPixels(pixels);
  return { extension: 'png', content: await picture.png({ compressionLevel: 1 }).toBuffer() };
}
