import { hash } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { serveHttp } from './serve-http.ts';

export interface Origin {
  url: string;
  /** By path, without the first slash. A test may change them. */
  files: Record<string, Buffer>;
  /** Each as `GET /path bytes=0-9`. */
  requests: string[];
  /** Of the bodies that it has begun to send. */
  sentBytes: number;
  hasRanges: boolean;
  /** Comes before each reply. It may wait, or end the response itself. */
  meddle?: (request: IncomingMessage, response: ServerResponse) => unknown;
}

/** A web server for these files, with ETags and ranges, that counts what it is asked. */
export async function serveOrigin(files: Origin['files'] = {}): Promise<Origin> {
  const etags = new WeakMap<Buffer, string>();
  async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { method = '', url = '', headers } = request;
    origin.requests.push(`${method} ${url} ${headers.range ?? ''}`.trim());
    await origin.meddle?.(request, response);
    if (response.headersSent || response.destroyed) return;
    const file = origin.files[decodeURIComponent(url.slice(1).replace(/\?.*/, ''))];
    if (!file) return void response.writeHead(404).end();
    etags.set(file, etags.get(file) ?? `"${hash('md5', file)}"`);
    response.setHeader('ETag', etags.get(file) ?? '');
    const [, from, to] =
      (origin.hasRanges && /^bytes=(\d+)-(\d*)$/.exec(headers.range ?? '')) || [];
    const body = file.subarray(Number(from ?? 0), to ? Number(to) + 1 : undefined);
    if (from && body.length === 0) return void response.writeHead(416).end();
    if (from) {
      const last = Number(from) + body.length - 1;
      response.setHeader('Content-Range', `bytes ${from}-${last}/${file.length}`);
    }
    if (method !== 'HEAD') origin.sentBytes += body.length;
    response.writeHead(from ? 206 : 200, { 'Content-Length': body.length }).end(body);
  }
  const url = await serveHttp((request, response) => void answer(request, response));
  const origin: Origin = { url, files, requests: [], sentBytes: 0, hasRanges: true };
  return origin;
}
