import type { Readable } from 'node:stream';
import { MediaError, type MediaFile } from '../media-file.ts';
import { charsetOfHead, charsetOfWhole } from './charset.ts';

/** Enough to tell an encoding, and more than a page shows. */
const HEAD_BYTES = 16 * 1024;
const TEXT_MIME = /^text\/|^message\/rfc822$|[/+-](json|ndjson|xml|yaml|toml|sql|sh|subrip)$/;
/** For texts that are parsed in memory and on the event loop. A long novel is half of this. */
const MAX_WHOLE_BYTES = 4 * 1024 * 1024;

export interface WholeText {
  text: string;
  /** The code page that it was read in, unless it is Unicode. */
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
  return iconv.getDecoder(await charsetOfHead(head)).write(head);
}

/** All of a text, piece by piece. */
export async function* readText(file: MediaFile & { stream(): Readable }): AsyncGenerator<string> {
  const { default: iconv } = await import('iconv-lite');
  const decoder = iconv.getDecoder(await charsetOfHead(await headOf(file)));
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
  const { charset, isGuess } = await charsetOfWhole(bytes);
  const { default: iconv } = await import('iconv-lite');
  return { text: iconv.decode(bytes, charset), guessedEncoding: isGuess ? charset : null };
}

function headOf(file: MediaFile): Promise<Buffer> {
  if (file.size === 0) return Promise.resolve(Buffer.alloc(0));
  return file.bytes({ start: 0, end: Math.min(file.size, HEAD_BYTES) - 1 });
}
