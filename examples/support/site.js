// A web server in place of your framework. A route is a function from a `Request` to a `Response`.
import { once } from 'node:events';
import { openAsBlob } from 'node:fs';
import { createServer } from 'node:http';
import { extname } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { html, page } from './html.js';

const TYPES = { '.css': 'text/css', '.js': 'text/javascript' };

const server = createServer().listen(Number(process.env.PORT ?? 4000), '127.0.0.1');
await once(server, 'listening');
export const url = `http://127.0.0.1:${server.address().port}`;

/** Takes routes by names such as `'POST /uploads'`. */
export function serve(routes) {
  const all = { 'GET /style.css': file(import.meta.resolve('./style.css')), ...routes };
  server.on('request', async (incoming, outgoing) => {
    const response = await answer(all, incoming).catch((error) =>
      page('That did not work', html`<p>${error.message}</p>`, 400),
    );
    outgoing.writeHead(response.status, Object.fromEntries(response.headers));
    // It fails when a visitor leaves mid-reply, which is no fault.
    await pipeline(response.body ?? [], outgoing).catch(() => {});
  });
  console.log(`Open ${url}`);
}

async function answer(routes, incoming) {
  const { method, headers } = incoming;
  const address = new URL(incoming.url, url);
  const route = routes[`${method} ${address.pathname}`];
  if (!route) return page('Not found', '', 404);
  const body = method === 'POST' ? Readable.toWeb(incoming) : null;
  return route(
    new Request(address, { method, headers, body, duplex: 'half' }),
    address.searchParams,
  );
}

/** A route that sends a file, or the range of it that is asked for. */
export function file(fileUrl) {
  return async (request) => {
    const path = fileURLToPath(fileUrl);
    const whole = await openAsBlob(path);
    const [, from, to] = /^bytes=(\d+)-(\d*)$/.exec(request.headers.get('range')) ?? [];
    const start = Number(from ?? 0);
    const part = whole.slice(start, to ? Number(to) + 1 : whole.size);
    const headers = {
      'Content-Type': TYPES[extname(path)] ?? 'application/octet-stream',
      'Content-Length': part.size,
      'Accept-Ranges': 'bytes',
      ...(from && { 'Content-Range': `bytes ${start}-${start + part.size - 1}/${whole.size}` }),
    };
    return new Response(part, { status: from ? 206 : 200, headers });
  };
}

export function redirect(location, headers = {}) {
  return new Response(null, { status: 303, headers: { Location: location, ...headers } });
}
