import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import {
  eventually,
  freePort,
  Program,
  serveHttp,
  serveOrigin,
  serverVariables,
  startNats,
  startServer,
  tempDir,
} from '@millrace/testing';
import sharp from 'sharp';
import { manage, publish } from './support/cdn.ts';
import { Client, filesUnder, media, signed, storedFiles } from './support/client.ts';

const TEXT = Buffer.from('0123456789');
const natsDir = tempDir();
let nats, natsPort, server, client, origin, worker, variables;

const imported = (more) => ({
  robot: '/http/import',
  url: `${origin.url}/\${fields.input}`,
  fail_fast: true,
  ...more,
});
const passing = (serve, more) =>
  publish(client, { imported: imported(), served: { robot: '/file/serve', ...serve } }, more);
const sourceOf = async (url) => {
  const response = await fetch(url);
  await response.arrayBuffer();
  return response.headers.get('x-cache');
};
const untilCached = (url) => eventually(async () => expect(await sourceOf(url)).toBe('HIT'));
const refusalOf = async (url, options) => {
  const response = await fetch(url, options);
  return [response.status, (await response.json()).error];
};

beforeAll(async () => {
  natsPort = await freePort();
  nats = await startNats(natsDir, natsPort);
  variables = {
    MILLRACE_NATS_URL: nats.url,
    MILLRACE_OUTBOUND_ALLOW: '127.0.0.1',
    MILLRACE_CDN_DOMAIN: 'cdn.test',
    MILLRACE_CDN_CACHE_BYTES: 2 * 1024 * 1024,
  };
  server = await startServer(tempDir(), variables, ['api', 'planner', 'transfer', 'preview']);
  client = new Client(server.url);
  const all = { ...serverVariables(server.dataDir), ...variables };
  worker = new Program(process.execPath, ['e2e/support/unruly-worker.js'], all);
  await worker.prints(/^ready$/m);
});
beforeEach(async () => {
  origin = await serveOrigin({ 'a.txt': TEXT, 'my dir/é.jpg': media('landscape.jpg').content });
});
afterAll(async () => {
  await Promise.all([server.program.stop(), worker.stop()]);
  await nats.program.stop();
});

it('makes a file of the input and the query once, and keeps nothing else of the assembly', async () => {
  const resized = { robot: '/image/resize', width: '${fields.w}', format: 'webp' };
  const { url, id } = await publish(client, {
    imported: imported(),
    resized,
    served: { robot: '/file/serve' },
  });
  const response = await fetch(url('my%20dir/%C3%A9.jpg?w=40&x=1'));
  expect(Object.fromEntries(response.headers)).toMatchObject({
    'content-type': 'image/webp',
    'cache-control': 'public, max-age=259200, s-maxage=86400',
    'access-control-allow-origin': '*',
    'x-content-type-options': 'nosniff',
    'content-security-policy': expect.stringMatching(/^sandbox;/),
    'x-cache': 'MISS',
  });
  expect((await sharp(await response.arrayBuffer()).metadata()).width).toBe(40);
  await untilCached(url('my%20dir%2F%C3%A9.jpg?x=1&w=40'));
  expect(await sourceOf(`${server.url}/cdn/default/${id}/my%20dir/%C3%A9.jpg?w=40&x=1`)).toBe(
    'HIT',
  );
  expect(origin.requests).toHaveLength(1);
  expect(await sourceOf(url('my%20dir/%C3%A9.jpg?w=41&x=1'))).toBe('MISS');
  await eventually(() => expect(storedFiles(server.dataDir)).toEqual([]));
  expect((await client.call('GET', `/assemblies?${new URLSearchParams(signed())}`)).count).toBe(0);
});

it('answers HEAD, ranges, conditions and preflights, cold or cached', async () => {
  const { url } = await passing();
  const ask = async (rest, headers, method) => {
    const response = await fetch(url(rest), { headers, method });
    return [response.status, await response.text(), response.headers.get('content-range')];
  };
  for (let round = 0; round < 2; round++) {
    expect(await ask('a.txt?1', { range: 'bytes=2-4' })).toEqual([206, '234', 'bytes 2-4/10']);
    expect(await ask('a.txt?2', { range: 'bytes=-99' })).toEqual([
      206,
      '0123456789',
      'bytes 0-9/10',
    ]);
    expect(await ask('a.txt?3', { range: 'bytes=10-' })).toEqual([416, '', 'bytes */10']);
    expect(await ask('a.txt?4', { range: 'bytes=2-4', 'if-range': '"old"' })).toEqual([
      200,
      '0123456789',
      null,
    ]);
  }
  const { headers } = await fetch(url('a.txt'), { method: 'HEAD' });
  expect([headers.get('content-length'), headers.get('content-type')]).toEqual([
    '10',
    'text/plain; charset=utf-8',
  ]);
  expect(await ask('a.txt?5', { 'if-none-match': `W/${headers.get('etag')}` })).toEqual([
    304,
    '',
    null,
  ]);
  expect((await ask('a.txt', { 'access-control-request-method': 'GET' }, 'OPTIONS'))[0]).toBe(204);
});

it("sets the template's headers, and keeps a stranger's text from breaking out of them", async () => {
  const headers = {
    'X-Note': '${fields.note}',
    'X-List': '${fields.list.join("+")}',
    'X-Unset': '${fields.none}',
    'Content-Type': 'text/x-digits',
    'Content-Length': 1,
    'Content-Security-Policy': "default-src 'self'",
  };
  const { url } = await passing({ headers, cache_duration: 60, download_name: '${fields.name}' });
  const response = await fetch(
    url('a.txt?note=a%0D%0ASet-Cookie:%20b&list=1&list=2&name=../é%22.txt'),
  );
  expect(Object.fromEntries(response.headers)).toMatchObject({
    'x-note': 'a%0D%0ASet-Cookie: b',
    'x-list': '1+2',
    'content-type': 'text/x-digits',
    'content-length': '10',
    'content-security-policy': "default-src 'self', sandbox",
    'cache-control': 'public, max-age=60, s-maxage=60',
    'content-disposition': `attachment; filename="_\\".txt"; filename*=UTF-8''%C3%A9%22.txt`,
  });
  expect([response.headers.has('x-unset'), response.headers.has('set-cookie')]).toEqual([
    false,
    false,
  ]);
});

it("takes the workspace from a host in the CDN's domain", async () => {
  const { name } = await passing();
  const [response] = await once(
    get(`${server.url}/${name}/a.txt`, { headers: { host: 'Default.cdn.test:80' } }),
    'response',
  );
  expect(Buffer.concat(await response.toArray()).toString()).toBe('0123456789');
});

it('reaches only templates that serve, and caches no error', async () => {
  const idle = await publish(client, { imported: imported() });
  const { url, name } = await passing();
  expect(await refusalOf(idle.url('a.txt'))).toEqual([404, 'TEMPLATE_NOT_FOUND']);
  expect(await refusalOf(`${server.url}/cdn/other/${name}/a.txt`)).toEqual([
    404,
    'TEMPLATE_NOT_FOUND',
  ]);
  expect(await refusalOf(url('%ff'))).toEqual([400, 'INVALID_INPUT_ERROR']);
  expect(await refusalOf(url('a.txt'), { method: 'POST' })).toEqual([404, 'SERVER_404']);
  expect(origin.requests).toEqual([]);

  const missing = await fetch(url('late.txt'));
  expect([
    missing.status,
    missing.headers.get('cache-control'),
    (await missing.json()).message,
  ]).toEqual([404, 'no-store', 'The source could not be imported: the server answered HTTP 404.']);
  origin.meddle = (_, response) => response.writeHead(500).end();
  expect(await refusalOf(url('late.txt'))).toEqual([502, 'HTTP_IMPORT_FAILURE']);
  Object.assign(origin, { meddle: undefined, files: { 'late.txt': TEXT } });
  expect(await (await fetch(url('late.txt'))).text()).toBe('0123456789');

  const skipping = await publish(client, {
    imported: imported(),
    resized: { robot: '/image/resize' },
    served: { robot: '/file/serve' },
  });
  expect(await refusalOf(skipping.url('late.txt'))).toEqual([404, 'FILE_SERVE_NO_RESULT']);
});

it('checks the signature in front of a cache that all viewers share', async () => {
  const { url, signedUrl, name } = await passing({}, { require_signature_auth: 1 });
  const first = signedUrl('a.txt', { vars: '480p,720p' });
  const forgeries = [
    [first.replace('720p', '1080p'), 'INVALID_SIGNATURE'],
    [first.replace('a.txt', 'b.txt'), 'INVALID_SIGNATURE'],
    [first.replace('exp=', 'exp=9'), 'INVALID_SIGNATURE'],
    [`${first}&vars=1080p`, 'INVALID_SIGNATURE'],
    [first.replace('test-key', 'other-key'), 'GET_ACCOUNT_UNKNOWN_AUTH_KEY'],
    [url('a.txt?vars=480p,720p'), 'NO_SIGNATURE_FIELD'],
    [signedUrl('a.txt', { vars: '480p,720p' }, Date.now() - 1), 'AUTH_EXPIRED'],
  ];
  for (const [forged, code] of forgeries) expect(await refusalOf(forged)).toEqual([403, code]);
  await untilCached(first);
  for (const [forged, code] of forgeries) expect(await refusalOf(forged)).toEqual([403, code]);

  const made = { template: name, input: 'a.txt', query: { vars: '480p,720p' }, expires_in: 300 };
  const { headers } = await fetch((await manage(client, 'POST', '/cdn_urls', made)).url);
  const lifetimes = headers.get('cache-control').match(/\d+/g).map(Number);
  expect([headers.get('x-cache'), lifetimes.length, origin.requests.length]).toEqual(['HIT', 2, 1]);
  expect(Math.max(...lifetimes)).toBeLessThanOrEqual(300);
  expect(Math.min(...lifetimes)).toBeGreaterThan(0);
});

it("applies the template's referer pattern", async () => {
  const steps = { imported: imported(), served: { robot: '/file/serve' } };
  const { url } = await publish(client, steps, {
    template: { steps, auth: { referer: 'ours\\.test' } },
  });
  expect((await fetch(url('a.txt'), { headers: { referer: 'https://ours.test/' } })).status).toBe(
    200,
  );
  expect(await refusalOf(url('a.txt'), { headers: { referer: 'https://theirs.test/' } })).toEqual([
    403,
    'REFERER_MISMATCH',
  ]);
});

it('serves an edited template at once, and a changed source when the cache time is up', async () => {
  const { url, id } = await passing();
  await untilCached(url('a.txt'));
  const steps = { imported: imported(), served: { robot: '/file/serve', cache_duration: 1 } };
  await manage(client, 'PUT', `/templates/${id}`, { template: { steps } });
  expect((await fetch(url('a.txt'))).headers.get('cache-control')).toContain('max-age=1,');
  origin.files['a.txt'] = Buffer.from('changed');
  await eventually(async () => expect(await (await fetch(url('a.txt'))).text()).toBe('changed'));
});

it('does the work once for all who ask at the same time', async () => {
  const { url } = await passing();
  const texts = await Promise.all(
    Array.from({ length: 50 }, async () => (await fetch(url('a.txt'))).text()),
  );
  expect([new Set(texts), origin.requests.length]).toEqual([new Set(['0123456789']), 1]);
});

it('keeps the cache within its bound, and serves what is too large for it', async () => {
  const { url } = await passing();
  for (let index = 0; index < 5; index++) {
    origin.files[index] = randomBytes(700_000);
    await untilCached(url(index));
  }
  const bytesCached = () =>
    filesUnder(join(server.dataDir, 'storage/cdn')).reduce(
      (sum, path) => sum + readFileSync(path).length,
      0,
    );
  await eventually(() => expect(bytesCached()).toBeLessThanOrEqual(2 * 1024 * 1024));
  expect([await sourceOf(url(4)), await sourceOf(url(0))]).toEqual(['HIT', 'MISS']);
  origin.files.large = randomBytes(6_000_000);
  expect(
    Buffer.from(await (await fetch(url('large'))).arrayBuffer()).equals(origin.files.large),
  ).toBe(true);
});

it('serves ranges of a stub without fetching the rest, and notices when it changes', async () => {
  const { url } = await publish(client, {
    imported: imported({ return_file_stubs: true }),
    served: { robot: '/file/serve' },
  });
  const tailOf = async (from) =>
    Buffer.from(
      await (
        await fetch(url('big'), { headers: { range: `bytes=${from}-${from + 9}` } })
      ).arrayBuffer(),
    );
  origin.files.big = Buffer.concat([Buffer.alloc(8), randomBytes(20_000_000)]);
  expect(await tailOf(15_000_000)).toEqual(origin.files.big.subarray(15_000_000, 15_000_010));
  expect(origin.sentBytes).toBeLessThan(1_000_000);
  origin.files.big = Buffer.alloc(20_000_000, 7);
  await eventually(async () => expect(await tailOf(9_000_000)).toEqual(Buffer.alloc(10, 7)));
});

describe('a file that is still being written', () => {
  /** The worker relays what the test writes to `feed`. */
  async function watch() {
    const feeds = [];
    const from = await serveHttp(
      (_, response) => feeds.push(response.writeHead(200)) && response.write('first '),
    );
    origin.files.relays = TEXT;
    const steps = {
      imported: imported(),
      relayed: { robot: '/file/hash' },
      served: { robot: '/file/serve', cache_duration: 99 },
    };
    const url = (await publish(client, steps)).url(`relays?from=${from}`);
    const join = async () => {
      const response = await fetch(url);
      const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
      expect((await reader.read()).value).toBe('first ');
      return { reader, headers: response.headers };
    };
    return { url, feeds, join };
  }

  it('reaches early and late viewers as it grows, and is cached when whole', async () => {
    const { url, feeds, join } = await watch();
    const viewers = [await join(), await join()];
    expect(viewers[0].headers.get('cache-control')).toContain('max-age=99');
    const ranged = fetch(url, { headers: { range: 'bytes=6-' } });
    feeds[0].end('last');
    for (const { reader } of viewers) {
      expect([(await reader.read()).value, (await reader.read()).done]).toEqual(['last', true]);
    }
    expect(await (await ranged).text()).toBe('last');
    await untilCached(url);
    expect([await (await fetch(url)).text(), feeds.length]).toEqual(['first last', 1]);
  });

  it('is cut off, and not cached, if its writer fails', async () => {
    const { feeds, join } = await watch();
    const { reader } = await join();
    feeds[0].destroy();
    await expect(reader.read()).rejects.toThrow();
    const again = await eventually(join);
    expect(again.headers.get('x-cache')).toBe('MISS');
    await again.reader.cancel();
  });

  it('is given up when the last viewer leaves, and not before', async () => {
    const { feeds, join } = await watch();
    const [leaving, staying] = [await join(), await join()];
    await leaving.reader.cancel();
    feeds[0].write('more');
    expect((await staying.reader.read()).value).toBe('more');
    await Promise.all([once(feeds[0], 'close'), staying.reader.cancel()]);
    await eventually(() => expect(storedFiles(server.dataDir)).toEqual([]));
  });
});

it('shares its cache with another api, which gives up on a reply at its own deadline', async () => {
  const { url } = await passing();
  await untilCached(url('a.txt'));
  const second = await startServer(
    server.dataDir,
    { ...variables, MILLRACE_CDN_TIMEOUT_SECONDS: 1 },
    ['api'],
  );
  const there = (rest) => url(rest).replace(server.url, second.url);
  expect(await sourceOf(there('a.txt'))).toBe('HIT');
  origin.meddle = (_, response) => once(response, 'close');
  expect(await refusalOf(there('slow.txt'))).toEqual([504, 'ASSEMBLY_EXPIRED']);
  await second.program.stop();
});

it('serves hits without NATS, and misses again once it is back with its memory gone', async () => {
  const { url } = await passing();
  await untilCached(url('a.txt'));
  await nats.program.stop('SIGKILL');
  expect(
    readdirSync(join(natsDir, 'jetstream/$G/streams')).filter((name) => name.includes('CDN')),
  ).toEqual([]);
  await eventually(async () =>
    expect(await refusalOf(url('a.txt?new'))).toEqual([503, 'CANNOT_ACCEPT_NEW_ASSEMBLIES']),
  );
  expect(await sourceOf(url('a.txt'))).toBe('HIT');
  nats = await startNats(natsDir, natsPort);
  await eventually(async () => expect((await fetch(url('a.txt?new'))).status).toBe(200));
});
