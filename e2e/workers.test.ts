import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { eventually, Program, serverVariables, startServer, tempDir } from '@millrace/testing';
import { Client, namesOf, storedFiles, textFile } from './support/client.ts';
import { uploadText } from './support/tus.ts';

/**
 * The worker that started last sets the ack wait of the queue. It is long, so that no stall brings
 * a job back, but for the tests that want one back and take this.
 */
const IMPATIENT = { MILLRACE_ACK_WAIT_SECONDS: 1 };
const PAST_THE_ACK_WAIT_MS = 2000;
const TWO_UPLOADS = { num_expected_upload_files: 2 };
const REAL_WORKER = 'apps/filter/dist/main.js';

let server, client, variables;
const workers = [];

beforeAll(async () => {
  const shared = { MILLRACE_JOB_ATTEMPTS: 3, MILLRACE_JOB_WINDOW: 3 };
  server = await startServer(tempDir(), shared, ['api', 'planner', 'transfer']);
  client = new Client(server.url);
  variables = {
    ...serverVariables(server.dataDir),
    ...shared,
    MILLRACE_NATS_URL: readFileSync(`${server.dataDir}/nats/url`, 'utf8'),
    MILLRACE_ACK_WAIT_SECONDS: 600,
  };
});
afterAll(() => server.program.stop());

async function startWorker(more = {}, script = 'e2e/support/unruly-worker.js') {
  const worker = new Program(process.execPath, [script], { ...variables, ...more });
  workers.push(worker);
  if (script !== REAL_WORKER) await worker.prints(/^ready$/m);
  return worker;
}

// A killed worker may not have sent its last acks, and the next test would get those jobs again.
const stopWorkers = () => Promise.all(workers.splice(0).map((worker) => worker.stop('SIGTERM')));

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

/** Has the worker begin a job that lasts until `open`. */
async function held(worker, fields = {}) {
  const gate = join(tempDir(), 'open');
  const assembly = await client.start(step(), filesNamed('waits'), { gate, ...fields });
  await worker.prints(/^started waits$/m);
  return { assembly, id: assembly.assembly_id, open: () => writeFileSync(gate, '') };
}

describe('a worker with one slot', () => {
  let worker;
  beforeAll(async () => {
    worker = await startWorker({ MILLRACE_JOB_SLOTS: 1, MILLRACE_STOP_GRACE_SECONDS: 60 });
  });
  beforeEach(() => (worker.output = ''));
  afterAll(stopWorkers);

  it('tries again after a passing fault, but only so often', async () => {
    expect((await client.run(step(), filesNamed('fails-2'))).results.work[0].meta.attempt).toBe(3);
    expect(await client.run(step(), filesNamed('fails-99'))).toMatchObject({
      error: 'WORKER_JOB_ERROR',
      message: '/file/hash could not process "fails-99" in 3 attempts.',
      reason: 'EIO: i/o error, read <file>',
    });
    await eventually(() => expect(startsOf(worker)).toHaveLength(6));
  });

  it('on cancel stops the running job, removes its partial output and skips the queued ones', async () => {
    const id = await queued(step(), filesNamed('writes-a', 'writes-b', 'writes-c'));
    await eventually(() => expect(storedFiles(server.dataDir, id)).toHaveLength(4));
    expect(await client.call('DELETE', `/assemblies/${id}`)).toMatchObject({
      ok: 'ASSEMBLY_CANCELED',
    });
    await worker.prints(/^aborted writes/m);
    await client.run(step(), filesNamed('later'));
    await worker.prints(/^started later/m);
    expect(startsOf(worker)).toEqual([expect.stringMatching(/^writes/), 'later']);
    await eventually(() => expect(storedFiles(server.dataDir, id)).toHaveLength(3));
  });

  it('takes batch jobs last', async () => {
    const { open } = await held(worker);
    const batch = await queued(step({ queue: 'batch' }), filesNamed('batch', 'batch'));
    await queued(step(), filesNamed('live', 'live', 'live'));
    open();
    expect((await client.ended(batch)).results.work).toMatchObject([
      { queue: 'batch' },
      { queue: 'batch' },
    ]);
    await eventually(() =>
      expect(startsOf(worker)).toEqual(['waits', 'live', 'live', 'live', 'batch', 'batch']),
    );
  });

  it("lets a small assembly's job in between those of a huge one", async () => {
    const { open } = await held(worker);
    const huge = await queued(step(), filesNamed(...Array(12).fill('huge')));
    await queued(step(), filesNamed('small'));
    open();
    expect((await client.ended(huge)).results.work).toHaveLength(12);
    await eventually(() => expect(startsOf(worker)).toHaveLength(14));
    expect(startsOf(worker).slice(0, 5)).toEqual(['waits', 'huge', 'huge', 'huge', 'small']);
  });

  it('on SIGTERM finishes a job within its grace', async () => {
    const { assembly_id: id } = await client.start(step(), filesNamed('sleeps-1000'));
    await worker.prints(/^started/m);
    await worker.stop('SIGTERM');
    expect((await client.ended(id)).ok).toBe('ASSEMBLY_COMPLETED');
  });
});

describe('a worker with two slots', () => {
  let worker;
  beforeAll(async () => (worker = await startWorker({ MILLRACE_JOB_SLOTS: 2 })));
  beforeEach(() => (worker.output = ''));
  afterAll(stopWorkers);

  it("stops an assembly's other jobs when one fails", async () => {
    const assembly = await client.start(step(), filesNamed('writes'), TWO_UPLOADS);
    await worker.prints(/^started writes/m);
    await uploadText(assembly, 'text', { filename: 'fails-99' });
    expect((await client.ended(assembly.assembly_id)).error).toBe('WORKER_JOB_ERROR');
    await worker.prints(/^aborted writes/m);
  });

  it('takes no more jobs than that, and leaves the rest to others', async () => {
    const id = await queued(step(), filesNamed('hangs-a', 'hangs-b', 'hangs-c'));
    await eventually(() => expect(startsOf(worker)).toHaveLength(2));
    const other = await startWorker();
    await eventually(() => expect([worker, other].map((w) => startsOf(w).length)).toEqual([2, 1]));
    await client.call('DELETE', `/assemblies/${id}`);
  });
});

describe('a job that takes longer than the ack wait', () => {
  let worker;
  beforeAll(async () => (worker = await startWorker(IMPATIENT)));
  beforeEach(() => (worker.output = ''));
  afterAll(stopWorkers);

  /** The starts are counted while the job is held, since one that has ended may run again. */
  async function expectOneStartAfter(meanwhile) {
    const { id, open } = await held(worker);
    await meanwhile();
    await client.run(step(), filesNamed('later'));
    await worker.prints(/^started later/m);
    expect(startsOf(worker).filter((name) => name === 'waits')).toEqual(['waits']);
    open();
    expect((await client.ended(id)).ok).toBe('ASSEMBLY_COMPLETED');
    // Whatever was still on its way to the worker arrives before this.
    await client.run(step(), filesNamed('last'));
    await worker.prints(/^started last/m);
  }

  it('runs once', () => expectOneStartAfter(() => sleep(PAST_THE_ACK_WAIT_MS)));

  it('is not started again when it comes back to its worker after a stall', () =>
    expectOneStartAfter(async () => {
      worker.child.kill('SIGSTOP');
      await sleep(PAST_THE_ACK_WAIT_MS);
      worker.child.kill('SIGCONT');
    }));
});

describe('across faults', () => {
  afterEach(stopWorkers);

  it('gives each result once when a worker is killed in the middle of its jobs', async () => {
    const worker = await startWorker({ MILLRACE_JOB_SLOTS: 3 });
    const { assembly_id: id } = await client.start(step(), filesNamed('quick', 'writes', 'hangs'));
    await eventually(async () => {
      expect(startsOf(worker)).toHaveLength(3);
      expect(namesOf((await client.status(id)).results.work)).toEqual(['quick']);
    });
    await worker.stop('SIGKILL');
    await startWorker(IMPATIENT, REAL_WORKER);
    const status = await client.ended(id);
    expect([status.ok, namesOf(status.results.work)]).toEqual([
      'ASSEMBLY_COMPLETED',
      ['hangs', 'quick', 'writes'],
    ]);
  });

  it('counts a job once although a paused worker finishes it a second time', async () => {
    const paused = await startWorker({ MILLRACE_STOP_GRACE_SECONDS: 60 });
    // The upload that is still to come keeps the assembly open for the second report.
    const { assembly, id, open } = await held(paused, TWO_UPLOADS);
    paused.child.kill('SIGSTOP');
    const second = await startWorker(IMPATIENT);
    await second.prints(/^started waits/m);
    open();
    await eventually(async () => expect((await client.status(id)).results.work).toBeDefined());
    paused.child.kill('SIGCONT');
    await paused.stop('SIGTERM');
    await uploadText(assembly, 'text', { filename: 'last' });
    expect(namesOf((await client.ended(id)).results.work)).toEqual(['last', 'waits']);
  });

  it('fails the assembly of a job that crashes every worker, and no job that ran beside it', async () => {
    const poison = await queued(step(), filesNamed('crashes'));
    const bystander = await queued(step(), filesNamed('sleeps-1500'));
    for (let attempt = 0; attempt < 3; attempt++) await (await startWorker(IMPATIENT)).exited;
    await startWorker(IMPATIENT);
    expect(await client.ended(poison)).toMatchObject({
      error: 'WORKER_JOB_ERROR',
      reason: 'The worker crashed or stopped.',
    });
    expect((await client.ended(bystander)).ok).toBe('ASSEMBLY_COMPLETED');
  });

  it('ends a job at its deadline, even one that ignores the signal', async () => {
    await startWorker({ MILLRACE_JOB_TIMEOUT_SECONDS: 2, MILLRACE_JOB_SLOTS: 1 });
    expect(await client.run(step(), filesNamed('hangs'))).toMatchObject({
      error: 'INTERNAL_COMMAND_TIMEOUT',
      message: expect.stringContaining('"hangs" within 2 s'),
    });
    expect((await client.run(step(), filesNamed('fine'))).ok).toBe('ASSEMBLY_COMPLETED');
  });

  it('on SIGTERM hands back a job that outlasts the grace, at no cost to its attempts', async () => {
    const once = { MILLRACE_STOP_GRACE_SECONDS: 0, MILLRACE_JOB_ATTEMPTS: 1 };
    const worker = await startWorker(once);
    const { id } = await held(worker);
    await worker.stop('SIGTERM');
    await startWorker(once, REAL_WORKER);
    expect((await client.ended(id)).ok).toBe('ASSEMBLY_COMPLETED');
  });
});
