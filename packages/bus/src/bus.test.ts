import { randomId } from '@millrace/assembly';
import { Vault } from '@millrace/secrets';
import { DiskStorage } from '@millrace/storage';
import { eventually, startNats, tempDir } from '@millrace/testing';
import { JetStreamApiError } from '@nats-io/jetstream';
import { z } from 'zod';
import { Bus, LogCursor } from './index.ts';
import { Mirror } from './mirror.ts';
import { Envelopes } from './envelope.ts';

let nats, bus;
beforeAll(async () => {
  nats = await startNats(tempDir());
  const openStorage = () => new DiskStorage(tempDir());
  bus = await Bus.connect({
    nats: { urls: [nats.url] },
    name: 'test',
    logMaxAgeMs: 3600_000,
    masterKey: 'key',
    openStorage,
  });
});
afterAll(async () => {
  await bus.close();
  await nats.program.stop();
});

const note = (message) => ({
  type: 'ended',
  at: 0,
  outcome: { kind: 'canceled' },
  warnings: [{ message }],
});

function reader(id) {
  const seen = [];
  const cursor = new LogCursor(bus.log, id, ({ events }) =>
    seen.push(events[0].warnings[0].message),
  );
  return { seen, cursor };
}

it('lets one of several racing appends win', async () => {
  const id = randomId();
  const wins = await Promise.all(
    [...'abcd'].map((name) => bus.log.appendAfter(id, 0, [note(name)])),
  );
  expect(wins.filter(Boolean)).toHaveLength(1);
  expect(await bus.log.appendAfter(id, await bus.log.lastSeq(id), [note('next')])).toBe(true);
});

describe('a compare-and-set whose first try goes unanswered, and is stored late', () => {
  /** Acts as a cluster whose leader has stalled: it refuses the repetitions before it shows the first. */
  async function withStall(owner, method, work) {
    const write = owner[method];
    const inTheWay = new JetStreamApiError({ code: 400, err_code: 10164, description: 'wrong' });
    let tries = 0;
    owner[method] = async (...args) => {
      if (++tries === 3) await write.apply(owner, args);
      throw tries === 1 ? new Error('timeout') : inTheWay;
    };
    return work().finally(() => Reflect.deleteProperty(owner, method));
  }

  it('wins in a log', async () => {
    const [id, [{ link }]] = [randomId(), bus.log.queues()];
    const append = () => bus.log.appendAfter(id, 0, [note('only')]);
    expect(await withStall(link, 'publish', append)).toBe(true);
  });

  it.each([0, 1])('wins in a table with %d earlier writes', async (earlier) => {
    const table = await bus.table({ name: `stalled_${earlier}`, schema: z.number() });
    if (earlier) await table.put('a', 1);
    const revision = await withStall(table.bucket, 'put', () => table.replace('a', 2, earlier));
    expect(await table.get('a')).toEqual({ key: 'a', row: 2, revision });
  });
});

it('applies each record once and in order, whatever it is handed', async () => {
  const id = randomId();
  const records = [];
  const stopListening = bus.log.listen(id, (record) => records.push(record));
  for (const name of 'abcde') {
    await bus.log.append(id, [note(name)]);
    await bus.log.append(randomId(), [note('of another assembly')]);
  }
  await eventually(() => expect(records).toHaveLength(5));
  stopListening();
  expect(records.map(({ previousSeq }) => previousSeq)).toEqual([
    0,
    ...records.slice(0, 4).map(({ seq }) => seq),
  ]);

  const { seen, cursor } = reader(id);
  await Promise.all([2, 0, 2].map((index) => cursor.advanceTo(records[index])));
  expect(seen.join('')).toBe('abc');
  await cursor.advanceTo({ ...records[4], previousSeq: null });
  await cursor.catchUp();
  expect(seen.join('')).toBe('abcde');
});

it('carries a record that is larger than a message may be', async () => {
  const [id, long] = [randomId(), 'é'.repeat(600_000)];
  await bus.log.append(id, [note(long)]);
  const { seen, cursor } = reader(id);
  await cursor.catchUp();
  expect(seen[0] === long).toBe(true);
});

it('says why it cannot read a record of a newer format, or of another master key', () => {
  const [ours, theirs] = ['ours', 'theirs'].map((key) => new Envelopes(new Vault(key, 'bus')));
  expect(() => ours.unwrap(Buffer.of(2))).toThrow('format 2, which needs a newer release');
  expect(() => ours.unwrap(theirs.wrap([]))).toThrow('MILLRACE_MASTER_KEY');
});

it('takes back a write to a table, but not a later one', async () => {
  const table = await bus.table({ name: 'retracted', schema: z.number() });
  const first = await table.replace('a', 1, 0);
  expect(await table.replace('a', 2, 0)).toBeNull();
  const second = await table.replace('a', 2, first);
  await table.retract(first);
  expect((await table.get('a')).row).toBe(2);
  await table.retract(second);
  expect(await table.entries()).toEqual([]);
  expect(await table.replace('a', 3, 0)).toBeGreaterThan(second);
});

it.each([3, 120])('lists a table of %d rows, with what was removed', async (count) => {
  const table = await bus.table({ name: `listed_${count}`, schema: z.number() });
  const numbers = Array.from({ length: count }, (_, index) => index);
  await Promise.all(numbers.map((number) => table.put(String(number), number)));
  await table.remove('0');
  expect((await table.entries()).map(({ row }) => row)).toEqual([...numbers.slice(1), null]);
});

it('refuses a process with another master key, and replicas without a cluster', async () => {
  const options = { name: 'test', masterKey: 'key', openStorage: () => undefined };
  const access = { urls: [nats.url] };
  await expect(Bus.connect({ ...options, nats: access, masterKey: 'another' })).rejects.toThrow(
    'MILLRACE_MASTER_KEY',
  );
  await expect(Bus.connect({ ...options, nats: { ...access, replicas: 3 } })).rejects.toThrow(
    'MILLRACE_NATS_REPLICAS is 3, but the NATS server is in no cluster.',
  );
});

it('shows a watcher the rows from before it started, and those after', async () => {
  const table = await bus.table({ name: 'test', schema: z.number() });
  await table.put('a.b *>', 1);
  const rows = new Map();
  await table.watch(({ key, row }) => rows.set(key, row));
  expect([...rows]).toEqual([['a.b *>', 1]]);
  await table.put('later', 2);
  await eventually(() => expect(rows.get('later')).toBe(2));
});

it('mirrors a row of its own as other processes read it, although the watcher is late', async () => {
  const schema = z.object({ first: z.number(), second: z.number() });
  const table = await bus.table({ name: 'ordered', schema });
  table.watch = async () => {};
  const mirror = await Mirror.of(table);
  await mirror.put('row', { second: 2, first: 1 });
  expect(JSON.stringify(mirror.peek('row'))).toBe('{"first":1,"second":2}');
});
