import { once } from 'node:events';
import { createReadStream, statSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { basename, join } from 'node:path';
import { pipeline } from 'node:stream/promises';

export interface RangeOrigin {
  url: string;
  /** Of the ranges that it has been asked for. */
  sentBytes: number;
}

/**
 * Runs `work` with a server of ranges of the folder's files, which may be too large for memory. It
 * ignores the folders in a path, so a file has as many names as it takes to miss every cache.
 */
export async function withRangeOrigin<T>(
  folder: string,
  work: (origin: RangeOrigin) => Promise<T>,
): Promise<T> {
  const origin = { url: '', sentBytes: 0 };
  const server = createServer(({ url = '', headers }, response) => {
    const path = join(folder, basename(url));
    const { size } = statSync(path);
    const [start = 0, last = size] = headers.range?.match(/\d+/g)?.map(Number) ?? [];
    const end = Math.min(last, size - 1);
    origin.sentBytes += end + 1 - start;
    response.writeHead(206, {
      ETag: `"${size}"`,
      'Content-Length': end + 1 - start,
      'Content-Range': `bytes ${start}-${end}/${size}`,
    });
    pipeline(createReadStream(path, { start, end }), response).catch(() => undefined);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  origin.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return work(origin).finally(() => {
    server.close().closeAllConnections();
  });
}
