import { MediaError, readHead } from '@millrace/media';
import { warnOfMissingFont, type DocumentJob } from '../job.ts';
import { codeSheet } from './code.ts';
import { TABLE_MIME } from './csv.ts';
import { printable } from './lines.ts';
import { markdownSheet } from './markdown.ts';
import { proseSheet } from './prose.ts';
import { hasCjkFont } from './renderer.ts';
import type { Sheet } from './sheet.ts';
import { tableSheet } from './table.ts';

const CJK = /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Hangul}]/gu;

/** The first page of a text file, laid out to suit what it is. */
export async function layOutText(
  job: DocumentJob,
  { isCode }: { isCode: boolean },
): Promise<Sheet> {
  const { mime } = job.file;
  const text = printable(await readHead(job.file));
  if (text.trim() === '') throw new MediaError('the file has no text');
  await checkFonts(job, text);
  if (TABLE_MIME.test(mime ?? '')) return tableSheet(text);
  if (isCode) return codeSheet(text);
  return (mime === 'text/markdown' ? await markdownSheet(text) : null) ?? proseSheet(text);
}

async function checkFonts(job: DocumentJob, text: string): Promise<void> {
  const needy = text.match(CJK)?.length ?? 0;
  if (needy === 0 || (await hasCjkFont())) return;
  warnOfMissingFont(job);
  const letters = text.match(/\p{L}/gu)?.length ?? 0;
  if (needy > letters / 2) throw new MediaError("the text can't be drawn without CJK fonts");
}
