import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { eventually, Program, serverVariables, startServer, tempDir } from '@millrace/testing';
import { Client, namesOf, storedFiles, textFile } from './support/client.ts';

let server, client, variables;
let workers = [];

beforeAll(async () => {
  const shared = { MILLRACE_ACK_WAIT_SECONDS: 2, MILLRACE_JOB_ATTEMPTS: 3, MILLRACE_JOB_WINDOW: 3 };
  server = await startServer(tempDir(), shared, ['api', 'planner', 'transfer']);
  client = new Client(server.url);
  const natsUrl = readFileSync(`${server.dataDir}/nats/url`, 'utf8');
  variables = { ...serverVariables(server.dataDir), ...shared, MILLRACE_NATS_URL: natsUrl };
});
afterEach(async () => {
  // A killed worker may not have sent its last acks, and the next test would get those jobs again.
  await Promise.all(workers.map((worker) => worker.stop('SIGTERM')));
  workers = [];
});
afterAll(() => server.program.stop());

async function startWorker(more = {}, script = 'e2e/support/unruly-worker.js') {
  const worker = new Program(process.execPath, [script], { ...variables, ...more });
  workers.push(worker);
  if (script.startsWith('e2e')) await worker.prints(/^ready$/m);
  return worker;
}

const step = (more = {}) => ({ work: { robot: '/file/hash', ...more } });
const filesNamed = (...names) => names.map((name) => textFile(name));
const startsOf = (worker) =>
  [...worker.output.matchAll(/^started (.*)$/gm)].map(([, name]) => name);

async function queued(steps, files) {
  const { assembly_id: id } = await client.start(steps, files);
  await eventually(async () =>
    expect((await client.status(id)).upload_meta_data_extracted).toBe(true),
  );
  // The planner takes records in order, so it has sent those jobs once a later assembly has ended.
  await client.run({ ':original': { robot: '/upload/handle' } }, filesNamed('marker'));
  return id;
}

it('gives each result once when a worker is killed in the middle of its jobs', async () => {
  const worker = await startWorker();
  const { assembly_id: id } = await client.start(step(), filesNamed('quick', 'writes', 'hangs'));
  await eventually(async () => {
    expect(startsOf(worker)).toHaveLength(3);
    expect(namesOf((await client.status(id)).results.work)).toEqual(['quick']);
  });
  await worker.stop('SIGKILL');
  await startWorker({}, 'apps/filter/dist/main.js');
  const status = await client.ended(id);
  expect([status.ok, namesOf(status.results.work)]).toEqual([
    'ASSEMBLY_COMPLETED',
    ['hangs', 'quick', 'writes'],
  ]);
});

it('counts a job once although a paused worker finishes it a second time', async () => {
  const paused = await startWorker();
  const { assembly_id: id } = await client.start(step(), filesNamed('sleeps-1000', 'sleeps-6000'));
  await eventually(() => expect(startsOf(paused)).toHaveLength(2));
  paused.child.kill('SIGSTOP');
  const second = await startWorker();
  await eventually(async () => expect((await client.status(id)).results.work).toBeDefined());
  paused.child.kill('SIGCONT');
  expect(namesOf((await client.ended(id)).results.work)).toEqual(['sleeps-1000', 'sleeps-6000']);
  expect(startsOf(second)).toContain('sleeps-1000');
});

it('does not start a job again that comes back to it after a stall', async () => {
  const worker = await startWorker();
  const { assembly_id: id } = await client.start(step(), filesNamed('hangs'));
  await worker.prints(/^started/m);
  worker.child.kill('SIGSTOP');
  await sleep(3000);
  worker.child.kill('SIGCONT');
  await client.run(step(), filesNamed('later'));
  expect(startsOf(worker)).toEqual(['hangs', 'later']);
  await client.call('DELETE', `/assemblies/${id}`);
});

it('runs a job that outlasts the ack window once', async () => {
  const worker = await startWorker();
  expect((await client.run(step(), filesNamed('sleeps-5000'))).ok).toBe('ASSEMBLY_COMPLETED');
  expect(startsOf(worker)).toEqual(['sleeps-5000']);
});

it('tries again after a passing fault, but only so often', async () => {
  const worker = await startWorker();
  expect((await client.run(step(), filesNamed('fails-2'))).results.work[0].meta.attempt).toBe(3);
  expect(await client.run(step(), filesNamed('fails-99'))).toMatchObject({
    error: 'WORKER_JOB_ERROR',
    message: '/file/hash could not process "fails-99" in 3 attempts.',
    reason: 'EIO: i/o error, read <file>',
  });
  expect(startsOf(worker)).toHaveLength(6);
});

it('fails the assembly of a job that crashes every worker, and no job that ran beside it', async () => {
  const poison = await queued(step(), filesNamed('crashes'));
  const bystander = await queued(step(), filesNamed('sleeps-1500'));
  for (let attempt = 0; attempt < 3; attempt++) await (await startWorker()).exited;
  await startWorker();
  expect(await client.ended(poison)).toMatchObject({
    error: 'WORKER_JOB_ERROR',
    reason: 'The worker crashed or stopped.',
  });
  expect((await client.ended(bystander)).ok).toBe('ASSEMBLY_COMPLETED');
});

it('ends a job at its deadline, even one that ignores the signal', async () => {
  await startWorker({ MILLRACE_JOB_TIMEOUT_SECONDS: 1, MILLRACE_JOB_SLOTS: 1 });
  expect(await client.run(step(), filesNamed('hangs'))).toMatchObject({
    error: 'INTERNAL_COMMAND_TIMEOUT',
    message: expect.stringContaining('"hangs" within 1 s'),
  });
  expect((await client.run(step(), filesNamed('fine'))).ok).toBe('ASSEMBLY_COMPLETED');
});

it('on cancel stops the running job, removes its partial output and skips the queued ones', async () => {
  const worker = await startWorker({ MILLRACE_JOB_SLOTS: 1 });
  const id = await queued(step(), filesNamed('writes-a', 'writes-b', 'writes-c'));
  await eventually(() => expect(storedFiles(server.dataDir, id)).toHaveLength(4));
  expect(await client.call('DELETE', `/assemblies/${id}`)).toMatchObject({
    ok: 'ASSEMBLY_CANCELED',
  });
  await worker.prints(/^aborted writes/m);
  await client.run(step(), filesNamed('later'));
  expect(startsOf(worker)).toEqual([expect.stringMatching(/^writes/), 'later']);
  await eventually(() => expect(storedFiles(server.dataDir, id)).toHaveLength(3));
});

it("stops an assembly's other jobs when one fails", async () => {
  const worker = await startWorker();
  expect((await client.run(step(), filesNamed('writes', 'fails-99'))).error).toBe(
    'WORKER_JOB_ERROR',
  );
  await worker.prints(/^aborted writes/m);
});

it('takes batch jobs last', async () => {
  const batch = await queued(
    step({ queue: 'batch' }),
    filesNamed('sleeps-50-batch', 'sleeps-50-batch'),
  );
  await queued(step(), filesNamed('sleeps-50-live', 'sleeps-50-live', 'sleeps-50-live'));
  const worker = await startWorker({ MILLRACE_JOB_SLOTS: 1 });
  expect((await client.ended(batch)).results.work).toMatchObject([
    { queue: 'batch' },
    { queue: 'batch' },
  ]);
  expect(startsOf(worker).map((name) => name.split('-')[2])).toEqual([
    'live',
    'live',
    'live',
    'batch',
    'batch',
  ]);
});

it("lets a small assembly's job in between those of a huge one", async () => {
  const huge = await queued(step(), filesNamed(...Array(12).fill('huge')));
  await queued(step(), filesNamed('small'));
  const worker = await startWorker({ MILLRACE_JOB_SLOTS: 1 });
  expect((await client.ended(huge)).results.work).toHaveLength(12);
  expect(startsOf(worker).indexOf('small')).toBe(3);
});

it('on SIGTERM finishes a job within its grace', async () => {
  const worker = await startWorker({ MILLRACE_STOP_GRACE_SECONDS: 60 });
  const { assembly_id: id } = await client.start(step(), filesNamed('sleeps-1000'));
  await worker.prints(/^started/m);
  await worker.stop('SIGTERM');
  expect((await client.ended(id)).ok).toBe('ASSEMBLY_COMPLETED');
});

it('on SIGTERM hands back a job that takes longer, at no cost to its attempts', async () => {
  const once = { MILLRACE_STOP_GRACE_SECONDS: 0, MILLRACE_JOB_ATTEMPTS: 1 };
  const worker = await startWorker(once);
  const { assembly_id: id } = await client.start(step(), filesNamed('hangs'));
  await worker.prints(/^started/m);
  await worker.stop('SIGTERM');
  await startWorker(once, 'apps/filter/dist/main.js');
  expect((await client.ended(id)).ok).toBe('ASSEMBLY_COMPLETED');
});

it('takes no more jobs than it has slots, and leaves the rest to others', async () => {
  const busy = await startWorker({ MILLRACE_JOB_SLOTS: 2 });
  const id = await queued(step(), filesNamed('hangs-a', 'hangs-b', 'hangs-c'));
  const other = await startWorker();
  await eventually(() => expect([startsOf(busy).length, startsOf(other).length]).toEqual([2, 1]));
  await client.call('DELETE', `/assemblies/${id}`);
});
