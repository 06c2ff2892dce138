import { encodingOf } from '@millrace/assembly';
import type { InputFile } from '@millrace/worker';
import type { Encoding } from 'iconv-lite';

/** Enough to tell an encoding, and more than a page shows. */
const HEAD_BYTES = 16 * 1024;
const TEXT_MIME = /^text\/|^message\/rfc822$|[/+-](json|ndjson|xml|yaml|toml|sql|sh|subrip)$/;
/** Below this, chardet's answer for a short text is a guess, and the commonest encoding is better. */
const MIN_CONFIDENCE = 20;

export function isPlainText({ mime }: InputFile): boolean {
  return TEXT_MIME.test(mime ?? '') && mime !== 'image/svg+xml';
}

/** The start of a text in any usual encoding. Nothing after it is read. */
export async function readHead(file: InputFile): Promise<string> {
  const head = await headOf(file);
  const { default: iconv } = await import('iconv-lite');
  // A decoder holds back a character that the cut has split.
  return iconv.getDecoder(await detectEncoding(head)).write(head);
}

/** All of a text, piece by piece. */
export async function* readText(file: InputFile): AsyncGenerator<string> {
  const { default: iconv } = await import('iconv-lite');
  const decoder = iconv.getDecoder(await detectEncoding(await headOf(file)));
  for await (const piece of file.stream() as AsyncIterable<Buffer>) yield decoder.write(piece);
  yield decoder.end() ?? '';
}

function headOf(file: InputFile): Promise<Buffer> {
  if (file.size === 0) return Promise.resolve(Buffer.alloc(0));
  return file.bytes({ start: 0, end: Math.min(file.size, HEAD_BYTES) - 1 });
}

async function detectEncoding(head: Buffer): Promise<Encoding> {
  const unicode = encodingOf(head);
  if (unicode !== 'utf-8' || isUtf8(head)) return unicode;
  const [{ analyse }, { default: iconv }] = await Promise.all([
    import('chardet'),
    import('iconv-lite'),
  ]);
  for (const { name, confidence } of analyse(head)) {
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
