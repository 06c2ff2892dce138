import { execFileSync, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import {
  cleanEnvironment,
  CLI,
  eventually,
  freePort,
  Program,
  serveOrigin,
  serverVariables,
  startNats,
  startServer,
  tempDir,
} from '@millrace/testing';
import {
  Client,
  download,
  media,
  namesOf,
  PHOTO_PACK,
  PHOTO_PACK_SERVICES,
  signed,
  storedFiles,
  textFile,
} from './support/client.ts';
import { startCollector } from './support/collector.ts';
import { expectPhotoPack, runPhotoPack } from './support/photo-pack.ts';
import { childOf, isAlive } from './support/processes.ts';
import { announce, uploadText } from './support/tus.ts';

let programs = [];
afterEach(async () => {
  for (const program of programs.reverse()) await program.stop();
  programs = [];
});

async function serve(...args) {
  const server = await startServer(...args);
  programs.push(server.program);
  return { ...server, client: new Client(server.url) };
}

const KEEP = { kept: { robot: '/file/filter' } };

it('makes a key on first start, keeps it, and prints a curl line that works', async () => {
  const [dataDir, unset] = [
    tempDir(),
    { MILLRACE_AUTH_KEY: undefined, MILLRACE_AUTH_SECRET: undefined },
  ];
  const { program, client } = await serve(dataDir, unset, ['--dev']);
  const [curl] = await program.prints(/curl [^]*\.jpg"'\n/);
  const [, key, secretFile] = /Key +(\w+)\n +Secret +in (\S+)/.exec(program.output);
  expect(program.output).not.toContain(readFileSync(secretFile, 'utf8').trim());
  expect(
    JSON.parse(
      execFileSync('sh', ['-c', curl], { cwd: tempDir(), env: cleanEnvironment(), stdio: 'pipe' }),
    ),
  ).toMatchObject({
    ok: 'ASSEMBLY_COMPLETED',
    results: { preview: [{ mime: 'image/png' }] },
  });
  expect((await client.call('GET', '/readyz')).http).toBe(200);

  const second = spawnSync(process.execPath, [CLI, 'serve'], {
    env: cleanEnvironment(serverVariables(dataDir)),
    encoding: 'utf8',
  });
  expect([second.status, second.stderr]).toEqual([
    2,
    expect.stringContaining('Another Millrace is running'),
  ]);

  const children = [childOf(program, /nats-server/), childOf(program, /robots-process/)];
  await program.stop('SIGINT');
  expect([program.child.exitCode, children.filter(isAlive)]).toEqual([0, []]);
  expect((await serve(dataDir, unset, ['api'])).program.output).toContain(key);
});

it('runs each service in a process of its own, with two planners, as one trace', async () => {
  const { spans, variables: tracing } = await startCollector();
  const nats = await startNats(tempDir());
  programs.push(nats.program);
  const port = await freePort();
  const variables = {
    ...serverVariables(tempDir()),
    MILLRACE_PORT: port,
    MILLRACE_NATS_URL: nats.url,
    ...tracing,
  };
  const launch = (name) =>
    programs.push(new Program(process.execPath, [`apps/${name}/dist/main.js`], variables));
  const client = new Client(`http://127.0.0.1:${port}`);
  launch('api');
  await eventually(async () => expect((await client.call('GET', '/healthz')).http).toBe(200));
  expect(await client.call('GET', '/readyz')).toMatchObject({
    http: 503,
    message: 'Not ready: no planner is running.',
  });
  ['transfer', 'filter', 'compress', 'preview'].forEach(launch);
  const planners = await Promise.all(
    [1, 2].map(() => serve(variables.MILLRACE_DATA_DIR, variables, ['planner'])),
  );
  await eventually(async () => expect((await client.call('GET', '/readyz')).http).toBe(200));

  const statuses = await Promise.all([1, 2].map(() => runPhotoPack(client)));
  for (const status of statuses) await expectPhotoPack(status);

  const resumable = await announce(client.url, PHOTO_PACK);
  await uploadText(resumable, media('landscape.jpg').content);

  for (const { assembly_id } of [statuses[0], resumable])
    await eventually(() => {
      const own = spans.filter(({ assembly }) => assembly === assembly_id);
      expect([...new Set(own.map(({ service }) => service))].sort()).toEqual([
        'api',
        'compress',
        'filter',
        'planner',
        'preview',
        'transfer',
      ]);
      expect(new Set(own.map(({ traceId }) => traceId)).size).toBe(1);
      const orphans = own.filter(
        ({ parentSpanId }) => !own.some(({ spanId }) => spanId === parentSpanId),
      );
      expect(orphans.map(({ name }) => name)).toEqual(['POST /assemblies']);
    });

  await planners[0].program.stop('SIGKILL');
  await expectPhotoPack(await runPhotoPack(client));
});

describe('an assembly that is under way ends with each result once', () => {
  const photo = media('landscape.jpg');
  const photos = Array.from({ length: 8 }, (_, index) => ({ ...photo, name: `${index}.jpg` }));
  const names = [...namesOf(photos), 'late.jpg'];
  // It only brings jobs back sooner. One that also comes back by a stall counts once as well.
  const variables = { MILLRACE_ACK_WAIT_SECONDS: 2 };
  const dataDir = tempDir();
  let program, client;

  async function start() {
    const server = await startServer(dataDir, variables, [...PHOTO_PACK_SERVICES, '--dev']);
    [program, client] = [server.program, new Client(server.url)];
  }
  beforeAll(start);
  afterAll(() => program.stop());

  /** The fault finds a first preview done, and an import that can't end before the fault has. */
  async function expectEachResultOnceAfter(fault) {
    let open;
    const gate = new Promise((resolve) => (open = resolve));
    const origin = await serveOrigin({ 'late.jpg': photo.content });
    origin.meddle = () => gate;
    const steps = {
      ...PHOTO_PACK.steps,
      late: { robot: '/http/import', url: `${origin.url}/late.jpg` },
      media: { ...PHOTO_PACK.steps.media, use: [':original', 'late'] },
    };
    const { assembly_id: id } = await client.start(steps, photos);
    await eventually(async () => {
      const { ok, results } = await client.status(id);
      expect([ok, 'previews' in results]).toEqual(['ASSEMBLY_EXECUTING', true]);
      expect(origin.requests).not.toEqual([]);
    });
    await fault();
    open();

    const { ok, results } = await client.ended(id);
    expect([ok, namesOf(results.previews), results.pack.length]).toEqual([
      'ASSEMBLY_COMPLETED',
      names,
      1,
    ]);
    const listing = String(execFileSync('unzip', ['-t', await download(results.pack[0])]));
    expect(listing.match(/ OK$/gm)).toHaveLength(2 * names.length);
  }

  it.each([/robots-process/, /nats-server/])('when %s crashes, which serve starts again', (child) =>
    expectEachResultOnceAfter(() => process.kill(childOf(program, child), 'SIGKILL')),
  );

  it.each([
    ['the whole stack', true],
    ['serve alone, which takes its children along', false],
  ])('after a SIGKILL of %s', async (_name, killsChildren) => {
    const children = [childOf(program, /nats-server/), childOf(program, /robots-process/)];
    await expectEachResultOnceAfter(async () => {
      program.child.kill('SIGSTOP');
      if (killsChildren) for (const pid of children) process.kill(pid, 'SIGKILL');
      await program.stop('SIGKILL');
      await start();
    });
    await eventually(() => expect(children.filter(isAlive)).toEqual([]));
  });
});

it('ends an assembly that no worker takes at its deadline, even across a restart', async () => {
  const start = [{ MILLRACE_ASSEMBLY_TIMEOUT_SECONDS: 3 }, ['api', 'planner']];
  const { program, client, dataDir } = await serve(tempDir(), ...start);
  const { assembly_id: id } = await client.start(KEEP, [textFile('a.txt')]);
  // The planner has seen an assembly that is listed.
  const listing = `/assemblies?${new URLSearchParams(signed())}`;
  await eventually(async () => expect((await client.call('GET', listing)).count).toBe(1));
  await program.stop();
  expect(await (await serve(dataDir, ...start)).client.ended(id)).toMatchObject({
    error: 'ASSEMBLY_EXPIRED',
    message: expect.stringContaining('MILLRACE_ASSEMBLY_TIMEOUT_SECONDS'),
  });
});

it('removes files when they expire, but not those of an assembly that still runs', async () => {
  const { client, dataDir } = await serve(tempDir(), { MILLRACE_FILE_RETENTION_SECONDS: 2 }, [
    'api',
    'planner',
    'transfer',
    'filter',
  ]);
  const running = await client.start({ waits: { robot: '/file/preview' } }, [
    textFile('a.bin', randomBytes(9)),
  ]);
  const { assembly_id: id, results } = await client.run(KEEP, [textFile('a.txt')]);
  await eventually(() => expect(storedFiles(dataDir, id)).toEqual([]));
  expect(await (await fetch(results.kept[0].url)).json()).toMatchObject({
    http_code: 404,
    message: 'This temporary file has expired.',
  });
  expect((await client.status(id)).ok).toBe('ASSEMBLY_COMPLETED');
  expect(storedFiles(dataDir, running.assembly_id)).toHaveLength(1);
});
