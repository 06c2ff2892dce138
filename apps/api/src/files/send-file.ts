import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { ByteRange } from '@millrace/storage';
import parseRanges from 'range-parser';

export type Headers = Readonly<Record<string, string>>;

export interface Sendable {
  size: number;
  etag: string;
  /** With names in lowercase. */
  headers: Headers;
  content: Buffer | ((range?: ByteRange) => Readable);
}

/** A file may be HTML or SVG, and must not run scripts as this origin. */
export const CONFINEMENT: Headers = {
  'content-security-policy':
    "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:; media-src 'self'",
  'x-content-type-options': 'nosniff',
};

/** Answers a GET or HEAD, with ranges and 304. */
export async function sendFile(
  request: IncomingMessage,
  response: ServerResponse,
  { size, etag, headers, content }: Sendable,
): Promise<void> {
  const head: Record<string, string> = Object.assign({ 'accept-ranges': 'bytes', etag }, headers);
  if (isKnown(request, etag)) {
    response.writeHead(304, head).end();
    return;
  }
  const range = rangeOf(request, size, etag);
  if (range === 'unsatisfiable') {
    const refusal = { 'content-range': `bytes */${size}`, 'cache-control': 'no-store' };
    response.writeHead(416, { ...head, ...refusal }).end();
    return;
  }
  head['content-length'] = String(range ? range.end - range.start + 1 : size);
  if (range) head['content-range'] = `bytes ${range.start}-${range.end}/${size}`;
  response.writeHead(range ? 206 : 200, head);
  if (request.method === 'HEAD') response.end();
  else if (typeof content === 'function') await pour(content(range), response);
  else response.end(range ? content.subarray(range.start, range.end + 1) : content);
}

/** It is no failure if the client leaves. */
export async function pour(content: Readable, response: ServerResponse): Promise<void> {
  await pipeline(content, response).catch((error: unknown) => {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_STREAM_PREMATURE_CLOSE') throw error;
  });
}

function isKnown({ headers }: IncomingMessage, etag: string): boolean {
  const known = headers['if-none-match'];
  return known !== undefined && (known === '*' || known.includes(etag));
}

/** A malformed header, several ranges, or an `If-Range` for other content all get the whole file. */
function rangeOf(
  { headers }: IncomingMessage,
  size: number,
  etag: string,
): ByteRange | 'unsatisfiable' | undefined {
  if (headers.range === undefined || (headers['if-range'] ?? etag) !== etag) return undefined;
  // The parser would refuse more last bytes than the file has, where HTTP gives them all.
  const asked =
    Number(/^bytes=-(\d+)$/.exec(headers.range)?.[1]) > size ? 'bytes=0-' : headers.range;
  const ranges = parseRanges(size, asked, { combine: true });
  if (ranges === -1) return 'unsatisfiable';
  return Array.isArray(ranges) && ranges.type === 'bytes' && ranges.length === 1
    ? ranges[0]
    : undefined;
}
