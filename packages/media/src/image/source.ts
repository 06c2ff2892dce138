import { decodeText, encodingOf, messageOf } from '@millrace/assembly';
import type { FileReader } from '../file-reader.ts';
import { MediaError } from '../media-file.ts';

export const SVG_MIME = 'image/svg+xml';

/** An SVG is parsed whole and in memory. */
const MAX_SVG_BYTES = 32 * 1024 * 1024;

/** Runs a sharp operation on a file, and turns the decoder's complaint into a `MediaError`. */
export async function withImageSource<T>(
  reader: FileReader,
  mime: string,
  operation: (source: Buffer | string) => Promise<T>,
): Promise<T> {
  const source = await sourceOf(reader, mime);
  try {
    return await operation(source);
  } catch (error) {
    const message = messageOf(error);
    if (error instanceof MediaError || message.startsWith('Input file is missing')) throw error;
    const text = typeof source === 'string' ? message.replaceAll(source, 'input') : message;
    throw new MediaError(`the image can't be decoded (${firstComplaint(text)})`);
  }
}

async function sourceOf(reader: FileReader, mime: string): Promise<Buffer | string> {
  // Given a path, the SVG renderer would load the files beside it. Given bytes, it loads none.
  if (mime === SVG_MIME) return readSvg(reader);
  return reader.head.length === reader.file.size ? reader.head : reader.file.localPath();
}

async function readSvg(reader: FileReader): Promise<Buffer> {
  const { size } = reader.file;
  if (size > MAX_SVG_BYTES) {
    throw new MediaError(`the SVG has ${size} bytes, and the limit is ${MAX_SVG_BYTES}`);
  }
  const bytes = await reader.read(0, size);
  if (encodingOf(bytes) === 'utf-8') return bytes;
  // libvips doesn't recognise UTF-16, and the declaration would still claim it.
  return Buffer.from(decodeText(bytes).replace(/^<\?xml[^>]*>/, ''));
}

function firstComplaint(message: string): string {
  const [line = ''] = message.split('\n');
  return line
    .replace(/^Input (buffer|file) (has|contains) /, '')
    .replace(/\b([Vv]ips\w+|\w+load\w*|\w+2vips|glib|source): /g, '')
    .replace(/[:\s]+$/, '')
    .slice(0, 200);
}
