import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  cleanEnvironment,
  CREDENTIALS,
  eventually,
  REPOSITORY,
  sharedServer,
  tempDir,
} from '@millrace/testing';
import { curlSnippet, nodeSnippet } from '@millrace/console/snippets';
import { Client, signed, textFile } from './support/client.ts';

let server, client;

beforeAll(async () => {
  server = await sharedServer();
  client = new Client(server.url);
});

const post = (path, params, key) =>
  client.call('POST', path, new URLSearchParams(signed(params, key)));
const stepsOf = (id, key) =>
  client.call('GET', `/assemblies/${id}/steps?${new URLSearchParams(signed({}, key))}`);
const statesOf = async (id) =>
  (await stepsOf(id)).steps.map(
    ({ name, state, jobs_done, files }) => `${name} ${state} ${jobs_done} ${files}`,
  );

it('serves the page at any route, where only its own scripts run and nothing may frame it', async () => {
  const home = await fetch(server.url);
  expect(home.url).toBe(`${server.url}/console/`);
  const nonces = new Set();
  for (const path of ['/console', '/console/', '/console/assemblies/abc']) {
    const page = await fetch(server.url + path);
    const [html, policy] = [await page.text(), page.headers.get('content-security-policy')];
    const [, nonce] = /script-src 'nonce-(\w+)' 'strict-dynamic';/.exec(policy);
    nonces.add(nonce);
    expect(policy).toMatch(/^default-src 'none';.*frame-ancestors 'none'$/);
    const base = new URL(/<base href="([^"]+)"/.exec(html)[1], `https://proxy.test/a/b${path}`);
    expect(base.pathname).toBe('/a/b/console/');
    const [script] = /<script[^>]+>/.exec(html);
    expect(script).toContain(`nonce="${nonce}"`);
    const asset = await fetch(`${server.url}/console/${/src="([^"]+)"/.exec(script)[1]}`);
    expect(asset.headers.get('cache-control')).toContain('immutable');
  }
  expect(nonces.size).toBe(3);
  for (const name of ['gone.js', '..%2F..%2Fpackage.json'])
    expect(await client.call('GET', `/console/assets/${name}`)).toMatchObject({ http: 404 });
});

it("trades the code of the banner's link for a token once, however many ask at once", async () => {
  const [, code] = /\/console\/#login=(\w+)\n/.exec((await sharedServer()).output);
  const trade = (given) =>
    client.call(
      'POST',
      '/token',
      new URLSearchParams({ grant_type: 'authorization_code', code: given }),
    );
  const replies = await Promise.all([code, code, code, '', 'f'.repeat(32)].map(trade));
  expect(replies.map(({ http }) => http).sort()).toEqual([200, 403, 403, 403, 403]);
  const { access_token, ...rest } = replies.find(({ http }) => http === 200);
  expect(rest).toMatchObject({ auth_key: CREDENTIALS.key, workspace: 'default' });
  const headers = { Authorization: `Bearer ${access_token}` };
  expect(await client.call('GET', '/templates', undefined, headers)).toMatchObject({ http: 200 });
});

it('lints instructions, merged with their template', async () => {
  const lint = (instructions) => post('/instructions/lint', { instructions });
  const steps = {
    a: { robot: '/file/hash', algoritm: 'md5' },
    b: { robot: '/file/hash', use: ['c'] },
  };
  expect(await lint({ steps })).toMatchObject({
    problems: [
      {
        code: null,
        path: ['steps', 'a', 'algoritm'],
        suggestion: expect.stringContaining('algorithm'),
      },
      { code: 'ASSEMBLY_STEP_UNKNOWN_USE', path: ['steps', 'b', 'use', 0] },
    ],
    steps: [
      { name: ':original' },
      { name: 'a', robot: '/file/hash', use: [':original'] },
      { name: 'b' },
    ],
    needs_signature: false,
  });
  await post('/templates', { name: 'strict', template: { steps }, require_signature_auth: 1 });
  const mended = await lint({ template_id: 'strict', steps: { b: { use: ['a'] } } });
  expect(mended).toMatchObject({ problems: [{ code: null }], needs_signature: true });
  const params = JSON.stringify({
    auth: { key: CREDENTIALS.key },
    instructions: { template_id: 'strict' },
  });
  const unsigned = await client.call('POST', '/instructions/lint', new URLSearchParams({ params }));
  expect(unsigned.error).toBe('NO_AUTH_EXPIRES_PARAMETER');
});

describe("an assembly's steps", () => {
  const steps = {
    kept: { robot: '/file/filter', use: ':original', declines: [['${file.name}', '=', 'b.txt']] },
    resized: { robot: '/image/resize', use: 'kept' },
    pack: { robot: '/file/compress', use: { steps: ['kept'], bundle_steps: true } },
  };
  const files = [textFile('a.txt'), textFile('b.txt')];

  it('have their counts and timings, for its workspace alone', async () => {
    const { assembly_id: id } = await client.run(steps, files);
    expect(await statesOf(id)).toEqual([
      ':original done 2 2',
      'kept done 2 1',
      'resized skipped 0 0',
      'pack done 1 1',
    ]);
    const [, kept, resized, pack] = (await stepsOf(id)).steps;
    expect(resized).toMatchObject({ use: ['kept'], skipped_files: 1, start: null, end: null });
    expect([kept.start <= kept.end, kept.end <= pack.end]).toEqual([true, true]);

    const { auth_key: stranger } = await post('/auth_keys', { workspace: 'other' });
    expect((await stepsOf(id, stranger)).error).toBe('ASSEMBLY_NOT_FOUND');
    expect((await client.call('GET', `/assemblies/${id}/steps`)).error).toBe('NO_PARAMS_FIELD');
  });

  it('run or wait while a file is still to come, and stop with a cancel', async () => {
    const { assembly_id: id } = await client.start(steps, files, { num_expected_upload_files: 3 });
    await eventually(async () =>
      expect(await statesOf(id)).toEqual([
        ':original running 2 2',
        'kept running 2 1',
        'resized waiting 0 0',
        'pack waiting 0 0',
      ]),
    );
    await client.call('DELETE', `/assemblies/${id}`);
    expect((await stepsOf(id)).steps.map(({ state }) => state)).toEqual(Array(4).fill('stopped'));
  });

  it('show which one has failed', async () => {
    const strict = { ...steps, kept: { ...steps.kept, error_on_decline: true } };
    const { assembly_id: id } = await client.run(strict, [textFile('b.txt')]);
    expect(await statesOf(id)).toEqual([
      ':original done 1 1',
      'kept failed 1 0',
      'resized stopped 0 0',
      'pack stopped 0 0',
    ]);
  });
});

describe('the code that the console copies', () => {
  const name = `it's a; "b", $c.txt`;
  const instructions = {
    steps: { hashed: { robot: '/file/hash', user_meta: { note: "it's ${file.ext}" } } },
  };
  const env = cleanEnvironment({ MILLRACE_AUTH_SECRET: CREDENTIALS.secret });
  const output = (command, args, cwd) =>
    JSON.parse(execFileSync(command, args, { cwd, env, stdio: 'pipe' }));
  let folder, call;
  beforeAll(() => {
    folder = tempDir();
    writeFileSync(join(folder, name), 'text');
    call = {
      url: server.url,
      key: CREDENTIALS.key,
      instructions,
      fileNames: [name],
      signedUntil: null,
    };
  });
  const results = { hashed: [{ name, user_meta: { note: "it's txt" } }] };

  it.each([null, new Date('2100-01-01')])('runs in a shell, signed until %s', (signedUntil) => {
    const status = output('sh', ['-c', curlSnippet({ ...call, signedUntil })], folder);
    expect(status).toMatchObject({ ok: 'ASSEMBLY_COMPLETED', results });
  });

  it('runs with the Node SDK', () => {
    const script = nodeSnippet({ ...call, fileNames: [join(folder, name)] });
    expect(
      output(process.execPath, ['--input-type=module', '-e', script], REPOSITORY),
    ).toMatchObject(results);
  });
});
