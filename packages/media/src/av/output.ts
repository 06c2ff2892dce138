import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { MediaError } from '../media-file.ts';

export async function readAtMost(stream: Readable, maxBytes: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of stream as AsyncIterable<Buffer>) {
    length += chunk.length;
    if (length > maxBytes) throw new MediaError(`reading it gives more than ${maxBytes} bytes`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks, length);
}

/** It settles however the stream ends, which iterating a `readline` interface would not. */
export async function forEachLine(stream: Readable, onLine: (line: string) => void): Promise<void> {
  createInterface(stream).on('line', onLine);
  await finished(stream);
}
