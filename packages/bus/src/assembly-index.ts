import { summarySchema, type Summary } from '@millrace/assembly';
import { AckPolicy, DeliverPolicy } from '@nats-io/jetstream';
import { nanos } from '@nats-io/transport-node';
import { INDEX_STREAM, subjects } from './layout.ts';
import type { Link } from './link.ts';

const BATCH = 2000;
const IDLE_CONSUMER_MS = 30_000;

/** A time-ordered run of summaries: one for each phase that an assembly enters. */
export class AssemblyIndex {
  constructor(private readonly link: Link) {}

  async add(summary: Summary): Promise<void> {
    const id = `${summary.id} ${summary.state}`;
    await this.link.publish(subjects.index, this.link.envelopes.wrap(summary), { id });
  }

  /** Calls back with each summary after `seq` that is stored by now. Resolves to the last one's. */
  async readAfter(
    seq: number,
    onSummary: (summary: Summary, seq: number) => void,
  ): Promise<number> {
    const { manager, jetstream, envelopes } = this.link;
    const { state } = await this.link.patiently(() => manager.streams.info(INDEX_STREAM));
    if (state.last_seq <= seq || state.messages === 0) return seq;
    const info = await manager.consumers.add(INDEX_STREAM, {
      deliver_policy: DeliverPolicy.StartSequence,
      opt_start_seq: seq + 1,
      ack_policy: AckPolicy.None,
      mem_storage: true,
      inactive_threshold: nanos(IDLE_CONSUMER_MS),
    });
    const consumer = jetstream.consumers.getConsumerFromInfo(info);
    let [read, last] = [0, seq];
    try {
      while (read < info.num_pending) {
        const before = read;
        const batch = await consumer.fetch({
          max_messages: Math.min(BATCH, info.num_pending - read),
        });
        for await (const message of batch) {
          if (message.info.deliverySequence !== ++read)
            throw new Error('The index was read with a gap.');
          onSummary(summarySchema.parse(envelopes.unwrap(message.data)), message.seq);
          last = message.seq;
        }
        // The rest has passed its retention meanwhile.
        if (read === before) break;
      }
      return last;
    } finally {
      consumer.delete().catch(() => undefined);
    }
  }
}
