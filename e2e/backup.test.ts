import { spawnSync } from 'node:child_process';
import { existsSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  CLI,
  cleanEnvironment,
  CREDENTIALS,
  eventually,
  startServer,
  tempDir,
} from '@millrace/testing';
import { Client, formOf, signed } from './support/client.ts';

const PASSPHRASE = 'a passphrase for the tests';
const NEW_ADMIN = { key: 'new-key', secret: 'new-secret' };
const file = join(tempDir(), 'millrace.backup');
const servers = [];
let old, shop, template, saving;

function millrace(args, dataDir, passphrase = PASSPHRASE) {
  const env = cleanEnvironment({
    MILLRACE_DATA_DIR: dataDir,
    MILLRACE_BACKUP_PASSPHRASE: passphrase,
  });
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], {
    env,
    encoding: 'utf8',
  });
  return [status, stdout + stderr];
}

async function serve(dataDir, variables) {
  const server = await startServer(dataDir, variables, ['api']);
  servers.push(server);
  const client = new Client(server.url);
  const manage = (key, method, path, params) => {
    const form = new URLSearchParams(signed(params, key));
    return method === 'GET'
      ? client.call(method, `${path}?${form}`)
      : client.call(method, path, form);
  };
  return { ...server, client, manage };
}

beforeAll(async () => {
  old = await serve(tempDir());
  ({ auth_key: shop } = await old.manage(CREDENTIALS, 'POST', '/auth_keys', { workspace: 'shop' }));
  await old.manage(CREDENTIALS, 'PUT', '/workspaces/shop', { require_signature_auth: true });
  const content = { headers: ['Authorization: hunter2'] };
  await old.manage(shop, 'POST', '/template_credentials', {
    name: 'origin',
    type: 'http',
    content,
  });
  const steps = { hashed: { robot: '/file/hash' } };
  template = await old.manage(shop, 'POST', '/templates', { name: 'größe', template: { steps } });
  await old.manage(shop, 'POST', '/templates', { name: 'gone', template: { steps } });
  await old.manage(shop, 'DELETE', '/templates/gone');
  saving = millrace(['backup', file], old.dataDir);
});
afterAll(() => Promise.all(servers.map(({ program }) => program.stop())));

it('moves everything to a server with another master key and another admin key', async () => {
  const counts = '2 workspaces, 2 keys, 1 template and 1 credential';
  expect(saving).toEqual([0, `Saved ${counts} to ${file}.\n`]);
  expect(statSync(file).mode & 0o777).toBe(0o600);
  const [dataDir, passphraseFile] = [join(tempDir(), 'new'), join(tempDir(), 'passphrase')];
  writeFileSync(passphraseFile, `\uFEFF${PASSPHRASE}\r\n`);
  const restoring = ['restore', file, '--passphrase-file', passphraseFile];
  expect(millrace(restoring, dataDir, '')).toEqual([0, `Restored ${counts}.\n`]);

  const variables = { MILLRACE_AUTH_KEY: NEW_ADMIN.key, MILLRACE_AUTH_SECRET: NEW_ADMIN.secret };
  const { client, manage } = await serve(dataDir, variables);
  for (const path of [`/templates/${template.id}`, '/template_credentials/origin', '/auth_keys']) {
    const before = await old.manage(shop, 'GET', path);
    expect(await manage(shop, 'GET', path)).toEqual({ ...before, http: 200 });
  }
  const unsigned = formOf({ auth: { key: shop.key }, template_id: template.id });
  expect((await client.call('POST', '/assemblies', unsigned)).error).toBe(
    'NO_AUTH_EXPIRES_PARAMETER',
  );
  const answers = [
    await manage(CREDENTIALS, 'GET', '/templates'),
    await manage(CREDENTIALS, 'PUT', '/workspaces/shop', { require_signature_auth: true }),
    await manage(NEW_ADMIN, 'PUT', '/workspaces/shop', { require_signature_auth: true }),
  ];
  expect(answers.map(({ http }) => http === 200)).toEqual([true, false, true]);
});

it('fills in what a running server lacks, but replaces nothing that differs', async () => {
  await old.manage(shop, 'DELETE', '/template_credentials/origin');
  expect(millrace(['restore', file], old.dataDir)[0]).toBe(0);
  await eventually(async () =>
    expect((await old.manage(shop, 'GET', '/template_credentials/origin')).http).toBe(200),
  );
  expect((await old.manage(CREDENTIALS, 'GET', '/workspaces')).workspaces).toHaveLength(2);

  await old.manage(shop, 'PUT', `/templates/${template.id}`, { name: 'edited' });
  expect(millrace(['restore', file], old.dataDir)).toEqual([
    1,
    'millrace: Nothing was restored, as the server is not empty: it has the template "edited".\n',
  ]);
});

it('touches nothing with a wrong passphrase or a wrong data folder', () => {
  const dataDir = join(tempDir(), 'none');
  expect([
    millrace(['restore', file], dataDir, 'wrong'),
    millrace(['backup', file], dataDir),
  ]).toEqual([
    [1, `millrace: ${file} was made with another passphrase.\n`],
    [2, `millrace: No api has run on ${dataDir}. Give this command the server's settings.\n`],
  ]);
  expect(existsSync(dataDir)).toBe(false);
});
