import { randomId } from '@millrace/assembly';
import { eventually, leaderOf, startNatsCluster } from '@millrace/testing';
import { z } from 'zod';
import { Bus, LogCursor } from './index.ts';
import { ensureConsumer } from './layout.ts';

const TABLE = { name: 'test', schema: z.number() };
const ENDED = { type: 'ended', at: 0, outcome: { kind: 'canceled' }, warnings: [] };
const buses = [];
let nodes;

beforeAll(async () => (nodes = await startNatsCluster()));
afterAll(async () => {
  await Promise.all(buses.map((bus) => bus.close()));
  await Promise.all(nodes.map(({ program }) => program.stop('SIGKILL')));
});

async function connect(replicas) {
  const nats = { urls: nodes.map(({ url }) => url), replicas };
  const options = { name: 'test', logMaxAgeMs: 3600_000, masterKey: 'key' };
  const bus = await Bus.connect({ ...options, nats, openStorage: () => null });
  buses.push(bus);
  return bus;
}

/** On how many servers each stream and consumer is. */
async function copies() {
  const counts = {};
  for (const node of nodes) {
    for (const { name, consumer_detail: consumers = [] } of await node.streams()) {
      for (const each of [name, ...consumers.map((consumer) => consumer.name)])
        counts[each] = (counts[each] ?? 0) + 1;
    }
  }
  return counts;
}

async function expectCopies(count) {
  await eventually(async () => {
    const counts = await copies();
    expect(counts).toMatchObject({ MILLRACE_LOG: count, KV_millrace_test: count, planner: count });
    expect(new Set(Object.values(counts))).toEqual(new Set([count]));
  });
}

it('waits for a stream that another process is still creating', async () => {
  const [{ link }] = (await connect()).log.queues();
  const { streams } = link.manager;
  let tries = 0;
  const found = link.patiently(() => streams.info('LATE').finally(() => tries++));
  await eventually(() => expect(tries).toBeGreaterThan(1));
  await link.patiently(() => streams.add({ name: 'LATE', subjects: ['late'] }));
  expect((await found).config.subjects).toEqual(['late']);
  await link.patiently(() => streams.delete('LATE'));
});

it('follows a change of the replica count, and then outlives the loss of its leader', async () => {
  const single = await connect(undefined);
  const [{ link, consumer }] = single.log.queues();
  await link.patiently(() => ensureConsumer(link.manager, consumer, 10_000));
  await (await single.table(TABLE)).put('a', 1);
  await expectCopies(1);

  const bus = await connect(3);
  const table = await bus.table(TABLE);
  // A process that names no count must not undo it.
  await (await connect(undefined)).table(TABLE);
  await expectCopies(3);
  await Promise.all(nodes.map((node) => node.ready()));

  const [id, mirror] = [randomId(), await single.mirror(TABLE)];
  await bus.log.append(id, [ENDED]);
  const lastSeq = await bus.log.lastSeq(id);
  await (await leaderOf(nodes, 'MILLRACE_LOG')).program.stop('SIGKILL');

  expect(await bus.log.appendAfter(id, lastSeq, [ENDED])).toBe(true);
  const records = [];
  await new LogCursor(bus.log, id, (record) => records.push(record)).catchUp();
  expect(records).toHaveLength(2);
  expect(await table.replace('a', 2, (await table.get('a')).revision)).not.toBeNull();
  await eventually(() => expect(mirror.peek('a')).toBe(2));
}, 240_000);
