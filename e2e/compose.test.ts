import { metrics } from '@millrace/telemetry';
import { CREDENTIALS, eventually, freePort, newBucket, serveOrigin } from '@millrace/testing';
import sharp from 'sharp';
import { publish } from './support/cdn.ts';
import { Client, media } from './support/client.ts';
import { startCollector } from './support/collector.ts';
import { dashboardQueries, manifests, resolveCompose } from './support/infra.ts';
import { scrape } from './support/metrics.ts';
import { expectPhotoPack, runPhotoPack } from './support/photo-pack.ts';
import { runContainer, runNats } from './support/topology.ts';

// No container engine is needed: docker-compose.yml runs as plain processes that share no folder.
const SCALE = { preview: 2 };
const containers = [];
let nats, client, collector;

const replicasOf = (service) => containers.filter(({ name }) => name === service);
const askNats = async (path) => (await fetch(nats.monitorUrl + path)).json();

beforeAll(async () => {
  const port = await freePort();
  client = new Client(`http://127.0.0.1:${port}`);
  collector = await startCollector();
  const { host, bucket, key, secret } = (await newBucket()).credentials;
  // What an operator puts into .env.
  const { services, ours } = resolveCompose({
    MILLRACE_PUBLIC_URL: client.url,
    MILLRACE_AUTH_KEY: CREDENTIALS.key,
    MILLRACE_AUTH_SECRET: CREDENTIALS.secret,
    MILLRACE_S3_KEY: key,
    MILLRACE_S3_SECRET: secret,
    MILLRACE_OUTBOUND_ALLOW: '127.0.0.1',
  });
  nats = await runNats(services.nats);
  const places = {
    'nats://nats:4222': `nats://${nats.address}`,
    'http://s3:7070': host,
    's3://millrace': `s3://${bucket}`,
    'http://otel-collector:4318': collector.url,
  };
  for (const name of ours) {
    const urls = Object.entries(services[name].environment).filter(
      ([, value]) => value.includes('://') && value !== client.url,
    );
    // Nothing may be left that names a host outside this test.
    expect(urls.map(([, url]) => url).sort()).toEqual(Object.keys(places).sort());
    const moved = Object.fromEntries(urls.map(([variable, url]) => [variable, places[url]]));
    for (let replica = 0; replica < (SCALE[name] ?? 1); replica++) {
      const address = `127.0.1.${containers.length + 1}`;
      const container = await runContainer(services[name], address, {
        ...moved,
        MILLRACE_PORT: port,
      });
      containers.push({ name, ...container });
    }
  }
  await Promise.all(containers.map(({ ready }) => ready));
}, 300_000);

afterAll(async () => {
  await Promise.all(containers.map(({ program }) => program.stop('SIGKILL')));
  await nats?.program.stop();
});

it('is healthy, with each replica on the bus at an address of its own', async () => {
  for (const { checkHealth } of containers) expect((await checkHealth()).stdout).toBe('ready\n');
  const { connections } = await askNats('/connz');
  expect(connections.filter(({ name }) => name === 'millrace-preview')).toHaveLength(SCALE.preview);
  expect(await askNats('/varz')).toMatchObject({ auth_required: true });
  const hosts = await Promise.all(containers.map(async ({ ready }) => (await ready)[1]));
  expect(new Set(hosts).size).toBe(containers.length);
});

it('runs an assembly, whose previews the replicas share', async () => {
  const status = await runPhotoPack(client);
  // On a failure, this shows why.
  expect(status.ok ?? [status, containers.map(({ program }) => program.output)]).toBe(
    'ASSEMBLY_COMPLETED',
  );
  await expectPhotoPack(status);
  const scrapes = await Promise.all(replicasOf('preview').map((one) => scrape(one.monitorUrl)));
  const counts = scrapes.map(({ sum }) => sum('millrace_job_seconds_count', { outcome: 'done' }));
  expect(counts.reduce((total, count) => total + count)).toBeGreaterThanOrEqual(4);
});

it('answers a CDN request after scaling down to one replica', async () => {
  for (const { program } of replicasOf('preview').slice(1)) {
    await program.stop();
    expect(program.child.exitCode).toBe(0);
  }
  const origin = await serveOrigin({ 'a.jpg': media('landscape.jpg').content });
  const { url } = await publish(client, {
    imported: { robot: '/http/import', url: `${origin.url}/\${fields.input}` },
    resized: { robot: '/image/resize', width: '${fields.w}', format: 'webp' },
    served: { robot: '/file/serve' },
  });
  const picture = sharp(await (await fetch(url('a.jpg?w=40'))).arrayBuffer());
  expect(await picture.metadata()).toMatchObject({ format: 'webp', width: 40 });
  await eventually(() =>
    expect(collector.spans).toContainEqual(
      expect.objectContaining({ service: 'preview', name: '/image/resize' }),
    ),
  );
});

it('has every metric and label that the dashboard asks for', async () => {
  const { text } = await scrape(replicasOf('api')[0].monitorUrl);
  const offered = [...text.matchAll(/^# TYPE (\w+) (\w+)$/gm)].flatMap(([, name, type]) =>
    type === 'histogram' ? ['bucket', 'sum', 'count'].map((part) => `${name}_${part}`) : [name],
  );
  const addedByPrometheus = ['job', 'service', 'le'];
  const queries = dashboardQueries();
  expect(queries.length).toBeGreaterThan(15);
  for (const { expr, legendFormat } of queries) {
    const [name, ...others] = expr.match(/\b((millrace|process|nodejs)_\w+|up)\b/g);
    expect([...offered, 'up']).toEqual(expect.arrayContaining([name, ...others]));
    const ours = Object.values(metrics).find((metric) => name.startsWith(metric.name));
    const used = `${expr} ${legendFormat}`.match(/(?<=by \([^)]*)\w+|\w+(?==~?")|(?<={{)\w+/g);
    expect([...(ours?.labelNames ?? []), ...addedByPrometheus]).toEqual(
      expect.arrayContaining(used),
    );
  }
});

it('has the consumer of every KEDA trigger, where KEDA looks for it', async () => {
  const scaled = manifests('scaling');
  expect(scaled.length).toBeGreaterThan(0);
  for (const { spec } of scaled) {
    for (const { account, stream, consumer } of spec.triggers.map(({ metadata }) => metadata)) {
      const query = new URLSearchParams({ acc: account, consumers: true, config: true });
      const [{ stream_detail }] = (await askNats(`/jsz?${query}`)).account_details;
      expect(stream_detail.find(({ name }) => name === stream).consumer_detail).toContainEqual(
        expect.objectContaining({ name: consumer, num_pending: 0 }),
      );
      expect(consumer).toMatch(new RegExp(`^${spec.scaleTargetRef.name}-`));
    }
  }
});

it('is alive but not healthy once NATS is gone', async () => {
  await nats.program.stop();
  const [api] = replicasOf('api');
  await eventually(() => expect(api.checkHealth()).rejects.toThrow('503'));
  expect((await fetch(`${api.monitorUrl}/healthz`)).status).toBe(200);
  const { text } = await scrape(api.monitorUrl);
  expect(text).not.toContain('millrace_queue_depth{');
});
