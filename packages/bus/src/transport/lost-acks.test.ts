import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { eventually, startNats, tempDir } from '@millrace/testing';
import { Bus } from '../index.ts';
import { ensureConsumer } from '../layout.ts';
import { repeatLostAcks } from './lost-acks.ts';

const [store, copy] = [tempDir(), tempDir()];

/** Runs `work` on a server of the one store, which then stops in good order. */
async function session(work) {
  const { url, program } = await startNats(store);
  const options = { name: 'test', logMaxAgeMs: 3600_000, masterKey: 'key' };
  const bus = await Bus.connect({ ...options, nats: { urls: [url] }, openStorage: () => null });
  const [ours] = bus.jobs.queues('preview');
  const [theirs] = bus.jobs.queues('filter');
  try {
    return await work(ours.link, ours.consumer, theirs.consumer);
  } finally {
    await bus.close();
    await program.stop();
  }
}

it('frees a consumer of the jobs that its stream has lost, and of no others', async () => {
  const states = join(store, 'jetstream/$G/streams/MILLRACE_JOBS/obs');
  const replies = await session(async (link, ours, theirs) => {
    await ensureConsumer(link.manager, ours, 600_000);
    for (const { filter } of [theirs, ours, theirs, ours, ours, ours])
      await link.publish(filter, Buffer.from('job'));
    const consumer = await link.jetstream.consumers.get(ours.stream, ours.consumer);
    const taken = [];
    for await (const { msg } of await consumer.fetch({ max_messages: 4 })) taken.push(msg.reply);
    return taken;
  });
  cpSync(states, copy, { recursive: true });
  await session(async ({ nats, manager }, { stream }) => {
    for (const index of [0, 1, 3]) await nats.request(replies[index]);
    await eventually(async () =>
      expect((await manager.streams.info(stream)).state.messages).toBe(3),
    );
  });
  // As after a kill that came before the consumer's state was written.
  cpSync(copy, states, { recursive: true });

  await session(async (link, ours, theirs) => {
    const { consumers, streams } = link.manager;
    await repeatLostAcks(link, ours);
    await eventually(async () =>
      expect((await consumers.info(ours.stream, ours.consumer)).num_ack_pending).toBe(1),
    );
    const { state } = await streams.info(ours.stream, { subjects_filter: '>' });
    expect(state.subjects).toEqual({ [ours.filter]: 1, [theirs.filter]: 2 });
  });
});
