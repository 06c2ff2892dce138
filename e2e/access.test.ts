import { spawnSync } from 'node:child_process';
import {
  CLI,
  cleanEnvironment,
  CREDENTIALS,
  eventually,
  serveHttp,
  serverVariables,
  startServer,
  tempDir,
} from '@millrace/testing';
import { Client, formOf, signed, textFile } from './support/client.ts';

let server, client, owner, stranger;
const steps = { ':original': { robot: '/upload/handle' } };

function call(route, fields) {
  const [method, path] = route.split(' ');
  const form = new URLSearchParams(fields);
  return method === 'GET'
    ? client.call(method, `${path}?${form}`)
    : client.call(method, path, form);
}
const as = (key, route, params = {}) => call(route, signed(params, key));
const verdictOf = (reply) => reply.error ?? 'yes';

function keys(...args) {
  const { stdout, stderr } = spawnSync(process.execPath, [CLI, 'keys', ...args], {
    env: cleanEnvironment(serverVariables(server.dataDir)),
    encoding: 'utf8',
  });
  return args.includes('--json') ? JSON.parse(stdout) : stdout + stderr;
}

beforeAll(async () => {
  server = await startServer(tempDir(), {}, ['api', 'planner', 'transfer', 'notifier', '--dev']);
  client = new Client(server.url);
  [owner, stranger] = ['owner', 'stranger'].map((name) =>
    keys('create', '--workspace', name, '--json'),
  );
});
afterAll(() => server.program.stop());

describe("on the routes to one workspace's things", () => {
  const ids = {};
  const PROOF = [
    'NO_PARAMS_FIELD',
    'NO_AUTH_EXPIRES_PARAMETER',
    'AUTH_EXPIRED',
    'INVALID_SIGNATURE',
    'SERVER_403',
  ];
  const ANYONE = ['yes', 'yes', 'yes', 'yes', 'yes'];
  const credential = { name: 'made', type: 'http', content: {} };

  beforeAll(async () => {
    const notify_url = await serveHttp((_request, response) => response.end());
    ids.template = (await as(owner, 'POST /templates', { name: 'owned', template: { steps } })).id;
    ids.credential = (
      await as(owner, 'POST /template_credentials', { ...credential, name: 'owned' })
    ).credential.id;
    ids.key = (await as(owner, 'POST /auth_keys')).auth_key.key;
    ids.assembly = (
      await as(owner, 'POST /assemblies?wait=true', { steps, notify_url })
    ).assembly_id;
  });

  // No key, a public key alone, an expired signature, a wrong one, and one that a browser was given
  // to create an assembly with. Then another workspace's key, and the owner's.
  it.each([
    [
      'POST /assemblies',
      { steps },
      ['NO_PARAMS_FIELD', 'yes', 'AUTH_EXPIRED', 'INVALID_SIGNATURE', 'yes'],
      'yes',
      'yes',
    ],
    ['GET /assemblies/{assembly}', {}, ANYONE, 'yes', 'yes'],
    ['DELETE /assemblies/{assembly}', {}, ANYONE, 'yes', 'yes'],
    ['GET /queues', {}, ANYONE, 'yes', 'yes'],
    ['GET /assemblies', {}, PROOF, 'yes', 'yes'],
    [
      'POST /assemblies/{assembly}/replay',
      {},
      [...PROOF.slice(0, 4), 'yes'],
      'ASSEMBLY_NOT_FOUND',
      'yes',
    ],
    ['POST /assembly_notifications/{assembly}/replay', {}, PROOF, 'ASSEMBLY_NOT_FOUND', 'yes'],
    ['GET /bill/2030-01', {}, PROOF, 'yes', 'yes'],
    ['POST /templates', { name: 'made', steps }, PROOF, 'yes', 'yes'],
    ['GET /templates', {}, PROOF, 'yes', 'yes'],
    ['GET /templates/{template}', {}, PROOF, 'TEMPLATE_NOT_FOUND', 'yes'],
    ['PUT /templates/{template}', { name: 'edited' }, PROOF, 'TEMPLATE_NOT_FOUND', 'yes'],
    ['DELETE /templates/{template}', {}, PROOF, 'TEMPLATE_NOT_FOUND', 'yes'],
    ['POST /template_credentials', credential, PROOF, 'yes', 'yes'],
    ['GET /template_credentials', {}, PROOF, 'yes', 'yes'],
    ['GET /template_credentials/{credential}', {}, PROOF, 'TEMPLATE_CREDENTIALS_NOT_READ', 'yes'],
    [
      'PUT /template_credentials/{credential}',
      { type: 's3' },
      PROOF,
      'TEMPLATE_CREDENTIALS_NOT_READ',
      'yes',
    ],
    [
      'DELETE /template_credentials/{credential}',
      {},
      PROOF,
      'TEMPLATE_CREDENTIALS_NOT_READ',
      'yes',
    ],
    ['POST /auth_keys', { workspace: 'owner' }, PROOF, 'ADMIN_PERMISSIONS_REQUIRED', 'yes'],
    ['GET /auth_keys', { workspace: 'owner' }, PROOF, 'ADMIN_PERMISSIONS_REQUIRED', 'yes'],
    ['PUT /auth_keys/{key}', { description: 'x' }, PROOF, 'AUTH_KEYS_NOT_FOUND', 'yes'],
    ['DELETE /auth_keys/{key}', {}, PROOF, 'AUTH_KEYS_NOT_FOUND', 'yes'],
    ['GET /workspaces', {}, PROOF, 'yes', 'yes'],
    [
      'PUT /workspaces/owner',
      { require_signature_auth: 0 },
      PROOF,
      'ADMIN_PERMISSIONS_REQUIRED',
      'yes',
    ],
    [
      'DELETE /workspaces/owner',
      {},
      PROOF,
      'ADMIN_PERMISSIONS_REQUIRED',
      'ADMIN_PERMISSIONS_REQUIRED',
    ],
    ['POST /token', {}, Array(5).fill('SERVER_403'), 'SERVER_403', 'SERVER_403'],
  ])('%s', async (pattern, params, unproven, ofStranger, ofOwner) => {
    const route = pattern.replace(/{(\w+)}/, (_, name) => ids[name]);
    const callers = [
      {},
      { params: JSON.stringify({ ...params, auth: { key: owner.key } }) },
      signed({ ...params, auth: { expires: '2020-01-01T00:00:00.000Z' } }, owner),
      signed(params, { ...owner, secret: stranger.secret }),
      signed({ steps }, owner),
      signed(params, stranger),
      signed(params, owner),
    ];
    const replies = [];
    for (const fields of callers) replies.push(await call(route, fields));
    expect(replies.map(verdictOf)).toEqual([...unproven, ofStranger, ofOwner]);
    // What a stranger may list is their own.
    if (route === pattern)
      expect(JSON.stringify(replies[5])).not.toMatch(
        new RegExp([owner.key, '"owne', ...Object.values(ids)].join('|')),
      );
  });
});

describe('creating an assembly', () => {
  const unsigned = (key, params, files = [], headers = {}) =>
    client.call(
      'POST',
      '/assemblies?wait=true',
      formOf({ ...params, auth: { key: key.key, ...params.auth } }, files),
      headers,
    );
  const templateOf = async (name, template, more = {}) =>
    (await as(owner, 'POST /templates', { name, template: { steps, ...template }, ...more })).id;

  it('needs a signature where the template or the workspace says so', async () => {
    const template_id = await templateOf('strict', {}, { require_signature_auth: 1 });
    const expires = '2999/01/01 00:00:00+00:00';
    expect((await unsigned(owner, { template_id })).error).toBe('NO_AUTH_EXPIRES_PARAMETER');
    expect((await unsigned(owner, { template_id, auth: { expires } })).error).toBe(
      'NO_SIGNATURE_FIELD',
    );
    expect(
      verdictOf(await as(owner, 'POST /assemblies', { template_id: 'strict', auth: { expires } })),
    ).toBe('yes');
    expect((await as(stranger, 'POST /assemblies', { template_id })).error).toBe(
      'TEMPLATE_NOT_FOUND',
    );

    keys('signatures', 'stranger', 'required');
    expect((await unsigned(stranger, { steps })).message).toContain(
      'This workspace requires a signature',
    );
    expect(verdictOf(await as(stranger, 'POST /assemblies', { steps }))).toBe('yes');

    const served = { steps: { served: { robot: '/file/serve' } } };
    await as(stranger, 'POST /templates', { name: 'served', template: served });
    expect((await client.call('GET', '/cdn/stranger/served/a')).error).toBe('NO_SIGNATURE_FIELD');
  });

  it('brings no steps to a template that forbids it, but empty ones are none', async () => {
    const template_id = await templateOf('fixed', { allow_steps_override: false });
    expect((await unsigned(owner, { template_id, steps, allow_steps_override: true })).error).toBe(
      'TEMPLATE_DENIES_STEPS_OVERRIDE',
    );
    expect((await unsigned(owner, { template_id, steps: {} })).ok).toBe('ASSEMBLY_COMPLETED');
  });

  it("keeps within its template's limits, whatever it sets itself", async () => {
    const template_id = await templateOf('limited', {
      auth: { max_size: 3, max_number_of_files: 2, referer: '^https://app\\.test/' },
    });
    const params = { template_id, auth: { max_size: 99, max_number_of_files: 99, referer: '.' } };
    const [three, four] = [textFile('a', 'abc'), textFile('b', 'abcd')];
    const replies = await Promise.all([
      unsigned(owner, params, [three, three], { Referer: 'https://app.test/page' }),
      unsigned(owner, params, [three]),
      unsigned(owner, params, [three, four]),
      unsigned(owner, params, [three, three, three]),
      unsigned(owner, params, [three], { Referer: 'https://other.test/' }),
    ]);
    expect(replies.map(verdictOf)).toEqual([
      'yes',
      'yes',
      'MAX_SIZE_EXCEEDED',
      'MAX_NUMBER_OF_FILES_EXCEEDED',
      'REFERER_MISMATCH',
    ]);
  });

  it('uses a nonce once, and not when it is refused', async () => {
    const fields = signed({ steps, auth: { nonce: 'once' } }, owner);
    expect((await call('POST /assemblies', { ...fields, signature: 'sha384:00' })).error).toBe(
      'INVALID_SIGNATURE',
    );
    const replies = await Promise.all([1, 2, 3].map(() => call('POST /assemblies', fields)));
    expect(replies.map(verdictOf).sort()).toEqual([
      'SIGNATURE_REUSE_DETECTED',
      'SIGNATURE_REUSE_DETECTED',
      'yes',
    ]);
  });

  it('names stored credentials only when signed', async () => {
    const url = await serveHttp((request, response) => response.end(request.headers.authorization));
    await as(owner, 'POST /template_credentials', {
      name: 'origin',
      type: 'http',
      content: { headers: 'Authorization: ${let me in}' },
    });
    const params = { steps: { fetched: { robot: '/http/import', url, credentials: 'origin' } } };
    expect((await unsigned(owner, params)).message).toContain(
      'Only a signed request may set steps.fetched.credentials',
    );
    expect((await as(stranger, 'POST /assemblies', params)).error).toBe(
      'TEMPLATE_CREDENTIALS_INJECTION_ERROR',
    );
    const { results } = await as(owner, 'POST /assemblies?wait=true', params);
    expect(await (await fetch(results.fetched[0].url)).text()).toBe('${let me in}');
  });
});

it('ends a key and its tokens when it is revoked, and a workspace when it is removed', async () => {
  const key = keys('create', '--workspace', 'owner', '--description', 'for a laptop', '--json');
  const basic = { Authorization: `Basic ${btoa(`${key.key}:${key.secret}`)}` };
  const { access_token } = await client.call(
    'POST',
    '/token',
    new URLSearchParams({ grant_type: 'client_credentials' }),
    basic,
  );
  const withToken = async () =>
    verdictOf(
      await client.call('GET', '/templates', undefined, {
        Authorization: `Bearer ${access_token}`,
      }),
    );
  expect(await withToken()).toBe('yes');
  expect(keys('list')).toMatch(new RegExp(`${key.key} +owner +\\S+ +for a laptop`));
  expect(keys('revoke', key.key)).toBe('The key was revoked.\n');
  expect([await withToken(), (await as(key, 'GET /templates')).error]).toEqual([
    'BEARER_TOKEN_INVALID',
    'GET_ACCOUNT_UNKNOWN_AUTH_KEY',
  ]);
  expect(keys('revoke', CREDENTIALS.key)).toContain('change MILLRACE_AUTH_KEY');

  keys('remove-workspace', 'stranger');
  expect((await as(stranger, 'GET /templates')).error).toBe('GET_ACCOUNT_UNKNOWN_AUTH_KEY');
});

it('keeps keys and templates over a restart, and manages keys while the server is down', async () => {
  await server.program.stop();
  const made = keys('create', '--workspace', 'owner', '--json');
  server = await startServer(server.dataDir, { MILLRACE_AUTH_KEY: 'rotated' }, ['api']);
  client = new Client(server.url);
  await eventually(async () =>
    expect((await as(made, 'GET /templates/strict')).ok).toBe('TEMPLATE_FOUND'),
  );
  expect((await as(CREDENTIALS, 'GET /templates')).error).toBe('GET_ACCOUNT_UNKNOWN_AUTH_KEY');
});
