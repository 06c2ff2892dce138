import { randomId } from '@millrace/assembly';
import { DiskStorage } from '@millrace/storage';
import { eventually, startNats, tempDir } from '@millrace/testing';
import { z } from 'zod';
import { Bus, LogCursor } from './index.ts';
import { unwrap } from './envelope.ts';

let nats, bus;
beforeAll(async () => {
  nats = await startNats(tempDir());
  const openStorage = () => new DiskStorage(tempDir());
  bus = await Bus.connect({ url: nats.url, name: 'test', logMaxAgeMs: 3600_000, openStorage });
});
afterAll(async () => {
  await bus.close();
  await nats.program.stop();
});

const note = (message) => ({ type: 'ended', at: 0, outcome: { kind: 'canceled' }, warnings: [{ message }] });

function reader(id) {
  const seen = [];
  const cursor = new LogCursor(bus.log, id, ({ events }) => seen.push(events[0].warnings[0].message));
  return { seen, cursor };
}

it('lets one of several racing appends win', async () => {
  const id = randomId();
  const wins = await Promise.all([...'abcd'].map((name) => bus.log.appendAfter(id, 0, [note(name)])));
  expect(wins.filter(Boolean)).toHaveLength(1);
  expect(await bus.log.appendAfter(id, await bus.log.lastSeq(id), [note('next')])).toBe(true);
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
  expect(records.map(({ previousSeq }) => previousSeq)).toEqual([0, ...records.slice(0, 4).map(({ seq }) => seq)]);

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

it('refuses a record of a newer format by name', () => {
  expect(() => unwrap(Buffer.from('{"v":2,"data":[]}'))).toThrow('format 2, which needs a newer release');
});

it('shows a watcher the rows from before it started, and those after', async () => {
  const table = await bus.table({ name: 'test', schema: z.number() });
  await table.put('a.b *>', 1);
  const rows = new Map();
  await table.watch((key, row) => rows.set(key, row));
  expect([...rows]).toEqual([['a.b *>', 1]]);
  await table.put('later', 2);
  await eventually(() => expect(rows.get('later')).toBe(2));
});
