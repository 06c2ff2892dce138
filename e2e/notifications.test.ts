import { readFileSync } from 'node:fs';
import { CREDENTIALS, eventually, startServer, tempDir } from '@millrace/testing';
import { verifyWebhookSignature } from '@transloadit/utils';
import { Client, formOf, signed, textFile } from './support/client.ts';
import { startReceiver } from './support/receiver.ts';

let server, notifier, client;

async function startNotifier(variables = {}) {
  const MILLRACE_NATS_URL = readFileSync(`${server.dataDir}/nats/url`, 'utf8');
  const all = {
    MILLRACE_NATS_URL,
    MILLRACE_NOTIFY_RETRY_SECONDS: 1,
    MILLRACE_NOTIFY_TIMEOUT_SECONDS: 600,
    MILLRACE_OUTBOUND_ALLOW: '127.0.0.1',
    ...variables,
  };
  notifier = (await startServer(server.dataDir, all, ['notifier'])).program;
}

beforeAll(async () => {
  server = await startServer(tempDir(), {}, ['api', 'planner', 'transfer']);
  client = new Client(server.url);
  await startNotifier();
});
afterAll(async () => {
  await notifier.stop('SIGKILL');
  await server.program.stop();
});

const steps = { ':original': { robot: '/upload/handle' } };
const run = (params, fields) =>
  client.call(
    'POST',
    '/assemblies?wait=true',
    formOf({ steps, ...params }, [textFile('a.txt')], fields),
  );
const verifies = ({ transloadit, signature }, authSecret) =>
  verifyWebhookSignature({ rawBody: transloadit, signatureHeader: signature, authSecret });

it('arrives, signed, after two failures and a restart of the notifier', async () => {
  // A third attempt that comes before the kill gets no answer, and so is still to be made.
  let third = new Promise(() => {});
  const { url, received } = await startReceiver((count) => [500, 302][count - 1] ?? third);
  const { assembly_id: id } = await run({ notify_url: url });
  await eventually(async () =>
    expect(await client.status(id)).toMatchObject({
      notify_status: 'processing',
      notify_response_code: 302,
    }),
  );
  await notifier.stop('SIGKILL');
  third = 200;
  await startNotifier({ MILLRACE_ACK_WAIT_SECONDS: 2 });

  await eventually(async () => expect((await client.status(id)).notify_status).toBe('successful'));
  expect(received.at(-1)).toMatchObject({
    type: 'application/x-www-form-urlencoded',
    status: { ok: 'ASSEMBLY_COMPLETED', assembly_id: id },
  });
  expect([
    await verifies(received.at(-1), CREDENTIALS.secret),
    await verifies(received.at(-1), 'other'),
  ]).toEqual([true, false]);
  expect(await client.status(id, signed())).toMatchObject({
    notify_url: url,
    notify_error: null,
    notify_response_data: 'thanks',
    notify_attempts: [{ response_code: 500 }, { response_code: 302 }, { response_code: 200 }],
  });
});

it("uses the key's algorithm, fills in variables and obeys notification_payload", async () => {
  const { url, received } = await startReceiver();
  const { auth_key: key } = await client.call(
    'POST',
    '/auth_keys',
    new URLSearchParams(signed({ signature_algo: 'sha384' })),
  );
  await run(
    {
      auth: { key: key.key },
      notify_url: `${url}/\${fields.user}`,
      notification_payload: ['without_uploads'],
    },
    { user: 'u7' },
  );
  await eventually(() =>
    expect(received).toMatchObject([
      { path: '/u7', signature: expect.stringMatching(/^sha384:/), status: { uploads: [] } },
    ]),
  );
  expect(await verifies(received[0], key.secret)).toBe(true);
});

it('is not held up by a receiver that never answers', async () => {
  const [slow, quick] = [await startReceiver(() => new Promise(() => {})), await startReceiver()];
  await Promise.all(Array.from({ length: 25 }, () => run({ notify_url: slow.url })));
  await run({ notify_url: quick.url });
  await eventually(() => expect([quick.received.length, slow.received.length]).toEqual([1, 16]));
});

it('says why a replay cannot be sent', async () => {
  const replay = (id, params) =>
    client.call(
      'POST',
      `/assembly_notifications/${id}/replay`,
      new URLSearchParams(signed(params)),
    );
  const { assembly_id: id } = await run({});
  expect((await replay(id)).error).toBe('ASSEMBLY_NO_NOTIFY_URL');
  const { url } = await startReceiver(() => 500);
  expect(await replay(id, { notify_url: url })).toMatchObject({
    error: 'ASSEMBLY_NOTIFICATION_NOT_REPLAYED',
    message: expect.stringContaining('HTTP 500'),
  });
  expect((await run({ notify_url: 'nowhere' })).error).toBe('ASSEMBLY_INVALID_NOTIFY_URL');
});

it('gives up at once on an address that the guard refuses', async () => {
  await notifier.stop('SIGKILL');
  await startNotifier({ MILLRACE_OUTBOUND_ALLOW: '' });
  const { url, received } = await startReceiver();
  const { assembly_id: id } = await run({ notify_url: url });
  await eventually(async () =>
    expect(await client.status(id)).toMatchObject({
      notify_status: 'failed',
      notify_error: expect.stringContaining('MILLRACE_OUTBOUND_ALLOW'),
    }),
  );
  expect(received).toEqual([]);
});
