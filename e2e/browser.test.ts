import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import {
  CREDENTIALS,
  eventually,
  freePort,
  REPOSITORY,
  serveHttp,
  startServer,
  tempDir,
} from '@millrace/testing';
import { launchBrowser, outsideRequestsOf } from './support/browser.ts';
import { Client, download } from './support/client.ts';
import { relay } from './support/relay.ts';

const APP = `
  import Uppy from '@uppy/core';
  import Transloadit from '@uppy/transloadit';
  window.upload = async (service, params) => {
    const options = { service, waitForEncoding: true, errorReporting: false, retryDelays: [100, 500, 1000], assemblyOptions: { params } };
    const uppy = new Uppy({ meta: { album: 'trip' } }).use(Transloadit, options);
    const events = [];
    uppy.on('transloadit:upload', (file) => events.push('upload ' + file.name));
    uppy.on('transloadit:result', (step, file) => events.push(step + ' ' + file.name));
    uppy.addFile({ name: 'big.bin', data: await (await fetch('/big.bin')).blob() });
    const { transloadit: [status], failed } = await uppy.upload();
    return { status, events, failed: failed.length };
  };`;
const BIG = randomBytes(3_000_000);
const params = {
  auth: { key: CREDENTIALS.key },
  steps: { hashed: { robot: '/file/hash', use: ':original' } },
};

/** Stands between the browser and the server. It may hold a request back, or return 'drop'. */
let meddle;
let server, client, browser, page, outside;

beforeAll(async () => {
  const port = await freePort();
  const proxy = await serveHttp(async (request, response) => {
    const fate = await meddle(request);
    const upstream = relay(request, response, port);
    let passed = 0;
    request.on('data', ({ length }) => {
      if (fate !== 'drop' || (passed += length) < BIG.length / 2) return;
      request.unpipe(upstream).pause();
      setTimeout(() => [upstream, response].forEach((end) => end.destroy()), 300);
    });
  });
  server = await startServer(tempDir(), { MILLRACE_PORT: port, MILLRACE_PUBLIC_URL: proxy }, [
    'api',
    'planner',
    'transfer',
    'filter',
  ]);
  client = new Client(`http://127.0.0.1:${port}`);

  const bundle = execFileSync(`${REPOSITORY}node_modules/.bin/esbuild`, ['--bundle'], {
    input: APP,
    cwd: REPOSITORY,
  });
  const files = {
    '/': '<!doctype html><script src="/app.js"></script>',
    '/app.js': bundle,
    '/big.bin': BIG,
  };
  const site = await serveHttp((request, response) => response.end(files[request.url]));
  browser = await launchBrowser();
  page = await browser.newPage();
  outside = outsideRequestsOf(page);
  await page.goto(site);
});
afterEach(() => expect(outside).toEqual([]));
afterAll(async () => {
  await browser?.close();
  await server.program.stop();
});

async function expectUpload() {
  const { status, events, failed } = await page.evaluate(
    (args) => globalThis.upload(...args),
    [server.url, params],
  );
  expect([status.ok, events, failed]).toEqual([
    'ASSEMBLY_COMPLETED',
    ['upload big.bin', 'hashed big.bin'],
    0,
  ]);
  expect(status.uploads[0].user_meta).toMatchObject({ album: 'trip' });
  expect(BIG.equals(readFileSync(await download(status.results.hashed[0])))).toBe(true);
}

it('Uppy uploads from another origin, and resumes after a dropped connection', async () => {
  const offsets = [];
  meddle = ({ method, headers }) =>
    method === 'PATCH' && offsets.push(Number(headers['upload-offset'])) === 1 ? 'drop' : 'pass';
  await expectUpload();
  expect([offsets[0], offsets.at(-1) > 0]).toEqual([0, true]);
});

it('Uppy gets its results when the assembly ends before it starts listening', async () => {
  let held = 0;
  meddle = async ({ url }) => {
    // Its polls wait until the stream has been let through, so that the stream is what tells it.
    if (/^\/assemblies\/\w+$/.test(url) && held === 0) await eventually(() => expect(held).toBe(1));
    const id = /^\/updates\?assembly=(\w+)/.exec(url)?.[1];
    if (!id) return;
    await client.ended(id);
    setTimeout(() => (held = 1), 1000);
  };
  await expectUpload();
});

it("the API's page shows its routes with nothing from elsewhere", async () => {
  meddle = () => {};
  await page.goto(`${server.url}/docs`);
  await page.getByText('Create an assembly').click();
  await page.getByText('num_expected_upload_files').first().waitFor();
  expect(await page.locator('.errors-wrapper').count()).toBe(0);
});
