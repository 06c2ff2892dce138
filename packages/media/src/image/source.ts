import { decodeText, encodingOf, messageOf } from '@millrace/assembly';
import type { FileReader } from '../file-reader.ts';
import { MediaError } from '../media-file.ts';

export const SVG_MIME = 'image/svg+xml';

/** An SVG is parsed whole and in memory. */
const MAX_SVG_BYTES = 32 * 1024 * 1024;

/** What sharp opens: a small file's bytes, or a large one's path. */
export async function sourceOf(reader: FileReader, mime: string): Promise<Buffer | string> {
  // Given a path, the SVG renderer would load the files beside it. Given bytes, it loads none.
  if (mime === SVG_MIME) return readSvg(reader);
  return reader.head.length === reader.file.size ? reader.head : reader.file.localPath();
}

export async function readSvg(reader: FileReader): Promise<Buffer> {
  const { size } = reader.file;
  if (size > MAX_SVG_BYTES) {
    throw new MediaError(`the SVG has ${size} bytes, and the limit is ${MAX_SVG_BYTES}`);
  }
  const bytes = await reader.read(0, size);
  if (encodingOf(bytes) === 'utf-8') return bytes;
  // libvips doesn't recognise UTF-16, and the declaration would still claim it.
  return Buffer.from(decodeText(bytes).replace(/^<\?xml[^>]*>/, ''));
}

export const TOO_SLOW = 'the image takes too long (MILLRACE_PROBE_TIMEOUT_SECONDS)';
const NOT_THE_IMAGE = /^Input file is missing|No space left|Too many open files|unable to open for/;

/** For the `catch` of a sharp operation: turns the decoder's complaint into a `MediaError`. */
export function blameImage(error: unknown): never {
  const message = messageOf(error);
  if (NOT_THE_IMAGE.test(message)) throw error;
  if (message.includes('timeout: ')) throw new MediaError(TOO_SLOW);
  throw new MediaError(`the image can't be decoded (${firstComplaint(message)})`);
}

function firstComplaint(message: string): string {
  const [line = ''] = message.split('\n');
  return line
    .replace(/(?<=^|[\s"'(])(file:\/\/)?\/[^"':]+/g, 'input')
    .replace(/^Input (buffer|file) (has|contains) /, '')
    .replace(/\b([Vv]ips\w+|\w+load\w*|\w+2vips|glib|source): /g, '')
    .replace(/[:\s]+$/, '')
    .slice(0, 200);
}
