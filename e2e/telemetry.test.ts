import { spawnSync } from 'node:child_process';
import { randomId } from '@millrace/assembly';
import {
  CREDENTIALS,
  eventually,
  freePort,
  serveHttp,
  serveOrigin,
  startNats,
  startServer,
  tempDir,
} from '@millrace/testing';
import { manage, publish } from './support/cdn.ts';
import { Client, formOf, media, textFile } from './support/client.ts';
import { startCollector } from './support/collector.ts';
import { scrape } from './support/metrics.ts';
import { childOf } from './support/processes.ts';
import { startReceiver } from './support/receiver.ts';

// Without `compress`, so that its jobs wait.
const SERVICES = ['api', 'planner', 'notifier', 'transfer', 'filter', 'preview'];
let server, client, spans, monitor, nats, shared;

beforeAll(async () => {
  const collector = await startCollector();
  const port = await freePort();
  nats = await startNats(tempDir());
  shared = { ...collector.variables, MILLRACE_NATS_URL: nats.url };
  const variables = { ...shared, MILLRACE_MONITOR_PORT: port };
  server = await startServer(tempDir(), variables, ['--dev', ...SERVICES]);
  [client, spans, monitor] = [new Client(server.url), collector.spans, `http://127.0.0.1:${port}`];
});
afterAll(async () => {
  await server.program.stop();
  await nats.program.stop();
});

const spansOf = (id) => spans.filter(({ assembly }) => assembly === id);
const logOf = (id) =>
  server.program.output
    .split('\n')
    .filter((line) => line.startsWith('{') && line.includes(id))
    .map((line) => JSON.parse(line));

/** Waits until the metrics have grown by this much since `before`. */
const expectGrowth = (before, expected) =>
  eventually(async () => {
    const now = await scrape(server.url);
    const grown = expected.map(([name, labels]) => {
      return [name, labels, now.sum(name, labels) - before.sum(name, labels)];
    });
    expect(grown).toEqual(expected);
  });

it("follows an assembly in the caller's trace from upload to notification, and counts it", async () => {
  const [before, receiver, traceId] = [await scrape(server.url), await startReceiver(), randomId()];
  const params = { steps: { still: { robot: '/file/preview' } }, notify_url: receiver.url };
  const { assembly_id: id } = await client.call(
    'POST',
    '/assemblies?wait=true',
    formOf(params, [media('clip.mp4')]),
    { traceparent: `00-${traceId}-00f067aa0ba902b7-01` },
  );

  await eventually(() => {
    const own = spansOf(id);
    const parentOf = (span) => own.find(({ spanId }) => spanId === span.parentSpanId);
    expect(own.map((span) => `${span.service}: ${parentOf(span)?.name} > ${span.name}`)).toEqual(
      expect.arrayContaining([
        'api: POST /assemblies > storage write',
        'planner: POST /assemblies > plan',
        'transfer: plan > queue wait',
        'transfer: /upload/handle > ffprobe',
        'preview: plan > queue wait',
        'preview: /file/preview > ffmpeg',
        'preview: /file/preview > storage write',
        'notifier: plan > queue wait',
        'notifier: plan > notify',
      ]),
    );
    expect(own.filter((span) => !parentOf(span)).map(({ name }) => name)).toEqual([
      'POST /assemblies',
    ]);
    expect(own.filter((span) => span.traceId !== traceId || span.failed)).toEqual([]);
    expect(logOf(id)).toMatchObject([
      { service: 'planner', msg: 'An assembly ended', outcome: 'completed', traceId },
    ]);
  });
  await expectGrowth(before, [
    ['millrace_assemblies_total', { kind: 'api', outcome: 'completed' }, 1],
    ['millrace_job_seconds_count', { robot: '/file/preview', outcome: 'done' }, 1],
    ['millrace_jobs_running', {}, 0],
    ['millrace_queue_wait_seconds_count', { consumer: 'preview-live', process: 'robots' }, 1],
    ['millrace_tool_seconds_count', { tool: 'ffmpeg' }, 1],
    ['millrace_notifications_total', { outcome: 'delivered' }, 1],
    ['millrace_http_requests_total', { method: 'POST', route: '/assemblies', status: '200' }, 1],
  ]);
});

it('shows a failed job by its code in the trace, the log and the metrics', async () => {
  const before = await scrape(server.url);
  const code = 'FILE_FILTER_DECLINED_FILE';
  const gate = { robot: '/file/filter', accepts: [['a', '==', 'b']], error_on_decline: true };
  const { assembly_id: id } = await client.run({ gate }, [textFile('a.txt')]);
  await eventually(() => {
    const failed = spansOf(id).filter((span) => span.failed);
    expect(failed).toMatchObject([{ name: '/file/filter', attributes: { 'error.type': code } }]);
    const [{ traceId, spanId }] = failed;
    expect(logOf(id)).toContainEqual(
      expect.objectContaining({ msg: 'A job failed', assemblyId: id, traceId, spanId, code }),
    );
  });
  await expectGrowth(before, [
    ['millrace_job_errors_total', { robot: '/file/filter', code }, 1],
    ['millrace_assemblies_total', { outcome: 'failed' }, 1],
  ]);
});

it('counts a fault as a retry, and logs it with the ids of the attempt', async () => {
  const before = await scrape(server.url);
  let requests = 0;
  const url = await serveHttp((request, response) => {
    if (++requests === 1)
      response.writeHead(200, { 'content-length': 9 }).write('ab', () => response.destroy());
    else response.end('all of it');
  });
  const { assembly_id: id, ok } = await client.run({ file: { robot: '/http/import', url } });
  expect(ok).toBe('ASSEMBLY_COMPLETED');
  await expectGrowth(before, [
    ['millrace_retries_total', { consumer: 'transfer-live' }, 1],
    ['millrace_job_seconds_count', { robot: '/http/import', outcome: 'fault' }, 1],
  ]);
  await eventually(() => {
    const { traceId, spanId } = spansOf(id).find((span) => span.failed && span.name[0] === '/');
    expect(logOf(id)).toContainEqual(
      expect.objectContaining({ msg: 'A message will be tried again', traceId, spanId }),
    );
  });
});

it('shows the jobs that wait for a service, and then how long they waited', async () => {
  const zip = { robot: '/file/compress', format: 'zip' };
  const { assembly_id: id } = await client.start({ zip }, [textFile('a.txt'), textFile('b.txt')]);
  const queue = { stream: 'MILLRACE_JOBS', consumer: 'compress-live' };
  const depth = async () => (await scrape(server.url)).sum('millrace_queue_depth', queue);
  await eventually(async () => expect(await depth()).toBe(2));
  await eventually(async () =>
    expect((await scrape(server.url)).sum('millrace_queue_oldest_seconds', queue)).toBeGreaterThan(
      0.1,
    ),
  );
  const seenAt = Date.now();

  const worker = await startServer(server.dataDir, shared, ['compress']);
  await client.ended(id).finally(() => worker.program.stop());
  expect(await depth()).toBe(0);
  const waits = spansOf(id).filter(
    ({ attributes }) => attributes['millrace.queue'] === queue.consumer,
  );
  expect(waits.map((wait) => wait.startedAt <= seenAt && wait.endedAt > seenAt)).toEqual([
    true,
    true,
  ]);
});

it('counts hits of the CDN cache and of the block cache', async () => {
  const before = await scrape(server.url);
  const origin = await serveOrigin({ 'a.txt': Buffer.from('0123456789') });
  const { url } = await publish(client, {
    stub: { robot: '/http/import', url: `${origin.url}/a.txt`, return_file_stubs: true },
    served: { robot: '/file/serve' },
  });
  const sources = [];
  await eventually(async () => {
    const response = await fetch(url('a.txt'));
    expect(await response.text()).toBe('0123456789');
    sources.push(response.headers.get('x-cache'));
    expect(sources).toContain('HIT');
  });
  await (await fetch(`${server.url}/cdn/default/no-such-template/a.txt`)).text();
  await expectGrowth(before, [
    ['millrace_cdn_requests_total', { result: 'hit' }, 1],
    ['millrace_cdn_requests_total', { result: 'miss' }, sources.length - 1],
    ['millrace_cdn_requests_total', { result: 'error' }, 1],
    ['millrace_block_cache_reads_total', { result: 'miss', process: undefined }, 1],
  ]);
  const { sum } = await scrape(server.url);
  expect(sum('millrace_block_cache_reads_total', { result: 'hit' })).toBeGreaterThan(0);
});

it("makes no label of what a stranger sends, and passes Prometheus's own check", async () => {
  for (const path of ['/stranger', '/assemblies/stranger', '/cdn/stranger/stranger/stranger'])
    for (const method of ['GET', 'PROPFIND']) await client.call(method, path);
  const { text, sum } = await scrape(server.url);
  expect(text).not.toMatch(/stranger|PROPFIND/);
  expect(sum('millrace_http_requests_total', { route: '/assemblies/:id', status: '404' })).toBe(1);
  const check = spawnSync('promtool', ['check', 'metrics'], { input: text, encoding: 'utf8' });
  expect([check.status, check.stderr]).toEqual([0, '']);
});

it('answers on the monitoring port, with or without the process of the robots', async () => {
  const statusOf = async (path) => (await fetch(monitor + path)).status;
  const startOf = async (name) =>
    (await scrape(monitor)).sum('process_start_time_seconds', { process: name });
  expect(await Promise.all(['/healthz', '/readyz', '/x'].map(statusOf))).toEqual([200, 200, 404]);
  expect(await startOf('robots')).toBeGreaterThan(0);

  const pid = childOf(server.program, /robots-process/);
  process.kill(pid, 'SIGSTOP');
  const [ours, theirs] = await Promise.all([startOf(undefined), startOf('robots')]).finally(() =>
    process.kill(pid, 'SIGKILL'),
  );
  expect([ours > 0, theirs]).toEqual([true, 0]);
  await eventually(async () => expect(await startOf('robots')).toBeGreaterThan(0));
  expect(await statusOf('/readyz')).toBe(200);
});

it('shows the metrics of a public api to the admin key alone', async () => {
  const port = await freePort();
  const variables = { MILLRACE_PORT: port, MILLRACE_PUBLIC_URL: 'https://files.example.com' };
  const { program } = await startServer(tempDir(), variables, ['api']);
  const api = new Client(`http://127.0.0.1:${port}`);
  const bearerOf = async ({ key, secret }) => {
    const form = new URLSearchParams({ grant_type: 'client_credentials', scope: 'queues:read' });
    const basic = { authorization: `Basic ${btoa(`${key}:${secret}`)}` };
    const { access_token } = await api.call('POST', '/token', form, basic);
    return { authorization: `Bearer ${access_token}` };
  };
  try {
    const { auth_key: other } = await manage(api, 'POST', '/auth_keys', {});
    expect(await api.call('GET', '/metrics')).toMatchObject({ error: 'NO_PARAMS_FIELD' });
    expect(await api.call('GET', '/metrics', undefined, await bearerOf(other))).toMatchObject({
      error: 'ADMIN_PERMISSIONS_REQUIRED',
    });
    expect((await scrape(api.url, await bearerOf(CREDENTIALS))).text).toContain('millrace_queue');
  } finally {
    await program.stop();
  }
});
