import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { Settings } from '@millrace/settings';
import { freePort, REPOSITORY, saved, startNats, tempDir } from '@millrace/testing';
import { Bus, STOP_LIST } from './index.ts';

const programs = [];
afterAll(() => Promise.all(programs.map((program) => program.stop())));

/** The server's own limit on a handshake is 2 s, which a busy machine may not meet. */
const timeout = 60;

async function serve(config = {}) {
  const all = { ...config, authorization: { timeout, ...config.authorization } };
  const file = saved(JSON.stringify(all, null, 2));
  const { program, url } = await startNats(tempDir(), -1, ['--config', file]);
  programs.push(program);
  return url;
}

/** Writes a row and reads it back, with these settings. */
async function use(variables) {
  const { nats } = new Settings(variables);
  const bus = await Bus.connect({ nats, name: 'test', masterKey: 'key', openStorage: () => null });
  try {
    const table = await bus.table(STOP_LIST);
    await table.put('works', { at: 0 });
    return (await table.entries())[0].key;
  } finally {
    await bus.close();
  }
}

it('sends a token, to whichever of its servers is up', async () => {
  const url = await serve({ authorization: { token: 'the-token' } });
  const MILLRACE_NATS_URL = `nats://127.0.0.1:${await freePort()}, ${url}`;
  expect(await use({ MILLRACE_NATS_URL, MILLRACE_NATS_TOKEN: 'the-token' })).toBe('works');
  expect(await use({ MILLRACE_NATS_URL: url.replace('//', '//the-token@') })).toBe('works');
  await expect(use({ MILLRACE_NATS_URL: url, MILLRACE_NATS_TOKEN: 'another' })).rejects.toThrow(
    /Could not connect to NATS at 127.0.0.1:\d+: .*Authorization Violation/,
  );
});

it('proves itself with a credentials file', async () => {
  const script = join(REPOSITORY, 'packages/bus/test/operator.js');
  const { config, creds, strangersCreds } = JSON.parse(execFileSync(process.execPath, [script]));
  const MILLRACE_NATS_URL = await serve(config);
  expect(await use({ MILLRACE_NATS_URL, MILLRACE_NATS_CREDS_FILE: saved(creds) })).toBe('works');
  await expect(
    use({ MILLRACE_NATS_URL, MILLRACE_NATS_CREDS_FILE: saved(strangersCreds) }),
  ).rejects.toThrow('Authorization Violation');
});

describe('TLS', () => {
  function certificate() {
    const [cert, key] = [join(tempDir(), 'cert.pem'), join(tempDir(), 'key.pem')];
    const options =
      'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 ' +
      '-subj /CN=tests -addext subjectAltName=IP:127.0.0.1';
    execFileSync('openssl', [...options.split(' '), '-out', cert, '-keyout', key], {
      stdio: 'pipe',
    });
    return { cert, key };
  }

  let client, variables;
  beforeAll(async () => {
    const server = certificate();
    client = certificate();
    const files = { cert_file: server.cert, key_file: server.key, ca_file: client.cert };
    const url = await serve({ tls: { ...files, verify: true, timeout } });
    variables = {
      MILLRACE_NATS_URL: url,
      MILLRACE_NATS_CA_FILE: server.cert,
      MILLRACE_NATS_CERT_FILE: client.cert,
      MILLRACE_NATS_KEY_FILE: client.key,
    };
  });

  it('works with an authority and a client certificate', async () => {
    expect(await use(variables)).toBe('works');
  });

  it('fails without the client certificate', async () => {
    const without = { ...variables, MILLRACE_NATS_CERT_FILE: '', MILLRACE_NATS_KEY_FILE: '' };
    await expect(use(without)).rejects.toThrow('Could not connect to NATS');
  });

  it("refuses a server that the authority doesn't vouch for, and one without TLS", async () => {
    await expect(use({ ...variables, MILLRACE_NATS_CA_FILE: client.cert })).rejects.toThrow(
      /Could not connect.*certificate/,
    );
    await expect(use({ ...variables, MILLRACE_NATS_URL: await serve() })).rejects.toThrow(
      /Could not connect.*tls/,
    );
  });
});
