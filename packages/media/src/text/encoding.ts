import type { Readable } from 'node:stream';
import { encodingOf } from '@millrace/assembly';
import type { Encoding } from 'iconv-lite';
import { MediaError, type MediaFile } from '../media-file.ts';

/** Enough to tell an encoding, and more than a page shows. */
const HEAD_BYTES = 16 * 1024;
const TEXT_MIME = /^text\/|^message\/rfc822$|[/+-](json|ndjson|xml|yaml|toml|sql|sh|subrip)$/;
/** Below this, chardet's answer for a short text is a guess, and the commonest encoding is better. */
const MIN_CONFIDENCE = 20;
/** For texts that are parsed in memory and on the event loop. A long novel is half of this. */
const MAX_WHOLE_BYTES = 4 * 1024 * 1024;

export interface WholeText {
  text: string;
  /** The code page that it was read in, unless it is Unicode. No file states one, so it is a guess. */
  guessedEncoding: string | null;
}

export function isPlainText({ mime }: { mime: string | null }): boolean {
  return TEXT_MIME.test(mime ?? '') && mime !== 'image/svg+xml';
}

/** The start of a text in any usual encoding. Nothing after it is read. */
export async function readHead(file: MediaFile): Promise<string> {
  const head = await headOf(file);
  const { default: iconv } = await import('iconv-lite');
  // A decoder holds back a character that the cut has split.
  return iconv.getDecoder(await detectEncoding(head)).write(head);
}

/** All of a text, piece by piece. */
export async function* readText(file: MediaFile & { stream(): Readable }): AsyncGenerator<string> {
  const { default: iconv } = await import('iconv-lite');
  const decoder = iconv.getDecoder(await detectEncoding(await headOf(file)));
  for await (const piece of file.stream() as AsyncIterable<Buffer>) yield decoder.write(piece);
  yield decoder.end() ?? '';
}

export async function readWholeText(file: MediaFile): Promise<WholeText> {
  if (file.size > MAX_WHOLE_BYTES) {
    throw new MediaError(
      `it has ${file.size} bytes, and the limit for its type is ${MAX_WHOLE_BYTES}`,
    );
  }
  const bytes = await file.bytes();
  const unicode = encodingOf(bytes);
  const isUnicode = unicode !== 'utf-8' || isMostlyUtf8(bytes);
  const encoding = isUnicode ? unicode : await guessCodePage(linesBeyondAscii(bytes));
  const { default: iconv } = await import('iconv-lite');
  return { text: iconv.decode(bytes, encoding), guessedEncoding: isUnicode ? null : encoding };
}

/** A stray byte from another editor spoils one letter, where a code page would spoil them all. */
function isMostlyUtf8(bytes: Buffer): boolean {
  const beyondAscii = bytes.toString().replace(/\p{ASCII}+/gu, '');
  const valid = beyondAscii.replaceAll('\uFFFD', '').length;
  return valid >= 2 * (beyondAscii.length - valid);
}

/** Only they tell code pages apart, and the first of them may come late. */
function linesBeyondAscii(bytes: Buffer): Buffer {
  const lines = bytes.toString('latin1').split(/[\r\n]+/);
  const telling = lines.filter((line) => /[\x80-\xff]/.test(line));
  return Buffer.from(telling.join('\n'), 'latin1').subarray(0, HEAD_BYTES);
}

function headOf(file: MediaFile): Promise<Buffer> {
  if (file.size === 0) return Promise.resolve(Buffer.alloc(0));
  return file.bytes({ start: 0, end: Math.min(file.size, HEAD_BYTES) - 1 });
}

async function detectEncoding(head: Buffer): Promise<Encoding> {
  const unicode = encodingOf(head);
  return unicode !== 'utf-8' || isUtf8(head) ? unicode : guessCodePage(head);
}

async function guessCodePage(sample: Buffer): Promise<Encoding> {
  const [{ analyse }, { default: iconv }] = await Promise.all([
    import('chardet'),
    import('iconv-lite'),
  ]);
  for (const { name, confidence } of analyse(sample)) {
    // Windows' Latin 1 is ISO's with the typographic marks added.
    if (confidence < MIN_CONFIDENCE || name === 'ISO-8859-1') break;
    if (iconv.encodingExists(name)) return name;
  }
  return 'windows-1252';
}

/** The bytes may end in the middle of a character. */
export function isUtf8(bytes: Buffer): boolean {
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(bytes, { stream: true });
    return true;
  } catch {
    return false;
  }
}
