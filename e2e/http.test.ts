import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { request as forward } from 'node:http';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import {
  CREDENTIALS,
  eventually,
  freePort,
  Program,
  startServer,
  tempDir,
} from '@millrace/testing';
import { validate } from '@readme/openapi-parser';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { Client, formOf, PHOTO_PACK, signed, textFile } from './support/client.ts';
import { startReceiver } from './support/receiver.ts';

const steps = { ':original': { robot: '/upload/handle' } };
const SERVICES = ['api', 'planner', 'transfer'];
let server, client;

beforeAll(async () => {
  server = await startServer(tempDir(), {}, SERVICES);
  client = new Client(server.url);
});
afterAll(() => server.program.stop());

const post = (params, query = '', headers = {}, url = server.url) =>
  fetch(`${url}/assemblies${query}`, {
    method: 'POST',
    body: formOf({ steps, ...params }, [textFile('a.txt')]),
    headers,
    redirect: 'manual',
  });

it('sends a plain form on to redirect_url', async () => {
  const params = { redirect_url: 'https://app.test/done?a=b%20c#top' };
  const response = await post(params);
  const [, id, url] =
    /^https:\/\/app\.test\/done\?a=b%20c&assembly_id=(\w+)&assembly_url=(.*)#top$/.exec(
      response.headers.get('location'),
    );
  expect([response.status, decodeURIComponent(url)]).toEqual([
    302,
    `${server.url}/assemblies/${id}`,
  ]);
  expect((await post(params, '?redirect=false')).status).toBe(200);
  expect((await post({ redirect_url: 'javascript:alert(1)' })).status).toBe(400);
});

it('answers briefly when asked to be quiet', async () => {
  expect(await (await post({ quiet: true }, '?wait=true')).json()).toEqual({
    ok: 'ASSEMBLY_COMPLETED',
    assembly_id: expect.any(String),
  });
});

it('reads, cancels and fails by JSONP, where the callback stays a name', async () => {
  async function jsonp(id, query) {
    const response = await fetch(`${server.url}/assemblies/${id}?${query}`);
    const calls = [];
    runInNewContext(await response.text(), {
      fn: (status) => calls.push(status.ok ?? status.error),
    });
    return [response.status, ...calls];
  }
  const { assembly_id: id } = await client.call(
    'POST',
    '/assemblies',
    formOf({ steps }, [], { num_expected_upload_files: 1 }),
  );
  expect(await jsonp(id, 'callback=fn')).toEqual([200, 'ASSEMBLY_UPLOADING']);
  expect(await jsonp(id, 'callback=fn&method=delete')).toEqual([200, 'ASSEMBLY_CANCELED']);
  expect(await jsonp('none', 'callback=fn')).toEqual([200, 'ASSEMBLY_NOT_FOUND']);
  expect(await jsonp(id, `callback=${encodeURIComponent('fn({ok:"injected"});fn')}`)).toEqual([
    200,
  ]);
});

it('lets any origin call, errors included', async () => {
  const asked = {
    Origin: 'https://app.test',
    'Access-Control-Request-Method': 'PATCH',
    'Access-Control-Request-Headers': 'upload-offset,x-request-id',
  };
  const preflight = await fetch(`${server.url}/resumable/files/x`, {
    method: 'OPTIONS',
    headers: asked,
  });
  expect(Object.fromEntries(preflight.headers)).toMatchObject({
    'access-control-allow-origin': '*',
    'access-control-allow-methods': expect.stringContaining('PATCH'),
    'access-control-allow-headers': 'upload-offset,x-request-id',
  });
  expect((await fetch(`${server.url}/nowhere`)).headers.get('access-control-allow-origin')).toBe(
    '*',
  );
});

it('shows how long each queue has been waiting', async () => {
  await client.start({ waits: { robot: '/file/preview', queue: 'batch' } }, [
    textFile('a.txt'),
    textFile('b.txt'),
  ]);
  await eventually(async () => {
    const { queues } = await client.call('GET', `/queues?${new URLSearchParams(signed())}`);
    expect(queues).toMatchObject({
      'preview-batch': { depth: 2 },
      preview: { depth: 0, wait: 0 },
      transfer: { depth: 0 },
    });
    expect(queues['preview-batch'].wait).toBeGreaterThan(0);
  });
  expect((await client.call('GET', '/queues')).queues.preview).toEqual({ wait: 0 });
});

it('describes itself in valid OpenAPI, whose every route exists and whose status is the real one', async () => {
  const document = await (await fetch(`${server.url}/openapi.json`)).json();
  expect(
    await validate(JSON.parse(JSON.stringify(document)), { resolve: { external: false } }),
  ).toMatchObject({ valid: true });
  for (const [path, methods] of Object.entries(document.paths)) {
    for (const method of Object.keys(methods)) {
      const response = await fetch(server.url + path.replace(/{\w+}/g, 'x'), {
        method: method.toUpperCase(),
      });
      expect(`${method} ${path} ${await response.text()}`).not.toContain('There is no route');
    }
  }
  const fits = new Ajv2020({ strict: false }).compile(document.components.schemas.Status);
  expect([fits(await (await post({}, '?wait=true')).json()), fits.errors]).toEqual([true, null]);
});

it('serves a JSON Schema that tells good instructions from bad', async () => {
  const fits = new Ajv2020({ strict: false }).compile(
    await (await fetch(`${server.url}/instructions.schema.json`)).json(),
  );
  const preview = (more) => ({ steps: { a: { robot: '/file/preview', ...more } } });
  const good = [
    PHOTO_PACK,
    preview({ width: '${fields.w}', result: 'true' }),
    { template_id: 't', steps: { a: { width: 1 } } },
  ];
  const bad = [
    {},
    { steps: { a: {} } },
    preview({ robot: '/no/such' }),
    preview({ format: 'doc' }),
    preview({ width: 0 }),
    preview({ use: 5 }),
  ];
  expect([good.filter((one) => !fits(one)), bad.filter((one) => fits(one))]).toEqual([[], []]);
});

it('limits the rate in the way that each client retries on', async () => {
  const limited = await startServer(tempDir(), { MILLRACE_RATE_LIMIT: 1 }, ['api']);
  const responses = [];
  for (const sdk of ['node-sdk:4.7.4', 'node-sdk:4.7.4', 'node-sdk:3.0.2'])
    responses.push(await post({}, '', { 'Transloadit-Client': sdk }, limited.url));
  const { error, info } = await responses[1].json();
  await limited.program.stop();
  expect(responses.map(({ status }) => status)).toEqual([200, 429, 413]);
  expect([error, String(info.retryIn)]).toEqual([
    'RATE_LIMIT_REACHED',
    responses[1].headers.get('retry-after'),
  ]);
});

it('behind a TLS proxy, hands out only URLs that start with the public one', async () => {
  const [folder, port] = [tempDir(), await freePort()];
  const [key, cert] = ['key.pem', 'cert.pem'].map((name) => join(folder, name));
  const identity =
    '-x509 -newkey rsa:2048 -nodes -subj /CN=proxy -addext subjectAltName=IP:127.0.0.1'.split(' ');
  execFileSync('openssl', ['req', ...identity, '-keyout', key, '-out', cert], { stdio: 'ignore' });
  const handedOut = [];
  const proxy = createServer(
    { key: readFileSync(key), cert: readFileSync(cert) },
    (request, response) => {
      const options = {
        host: '127.0.0.1',
        port,
        method: request.method,
        path: request.url,
        headers: { ...request.headers, host: 'inner' },
      };
      const onReply = (reply) => {
        handedOut.push(reply.headers.location);
        reply
          .on('data', (chunk) => handedOut.push(String(chunk)))
          .pipe(response.writeHead(reply.statusCode, reply.headers));
      };
      request.pipe(forward(options, onReply));
    },
  ).listen(0, '127.0.0.1');
  await once(proxy, 'listening');
  const endpoint = `https://127.0.0.1:${proxy.address().port}`;
  const behind = await startServer(
    tempDir(),
    { MILLRACE_PORT: port, MILLRACE_PUBLIC_URL: endpoint },
    [...SERVICES, 'notifier', '--dev'],
  );
  const receiver = await startReceiver();

  // In a process of its own, since Node reads the certificates that it trusts at start.
  const script = `
    import { Transloadit } from 'transloadit';
    const [options, params] = JSON.parse(process.argv[1]);
    const sdk = new Transloadit(options);
    const status = await sdk.createAssembly({ params, uploads: { a: 'text' }, waitForCompletion: true });
    await sdk.replayAssembly(status.assembly_id);
    for (const url of [status.update_stream_url, options.endpoint + '/openapi.json']) await (await fetch(url)).text();
    console.log('got', await (await fetch(status.uploads[0].ssl_url)).text());`;
  const input = JSON.stringify([
    { endpoint, authKey: CREDENTIALS.key, authSecret: CREDENTIALS.secret },
    { steps, notify_url: receiver.url },
  ]);
  await new Program(process.execPath, ['--input-type=module', '-e', script, input], {
    NODE_EXTRA_CA_CERTS: cert,
  }).prints(/got text/);
  await eventually(() => expect(receiver.received).toHaveLength(2));
  await behind.program.stop();
  proxy.close().closeAllConnections();

  const all = [...handedOut, ...receiver.received.map(({ transloadit }) => transloadit)].join('');
  expect(new Set(all.match(/\w+:\/\/[\w.:]+/g))).toEqual(new Set([endpoint, receiver.url]));
});
