import { DURABLE, type ConsumerName } from '../layout.ts';
import type { Link } from '../link.ts';

const ACKS_BETWEEN_FLUSHES = 1000;

/**
 * A killed server may have removed an acked job from its stream without noting that in the consumer.
 * It then tries for ever to deliver that job again, and each try keeps a real one waiting. The API
 * doesn't say which those are, so this acks every job that may be open and is gone from the stream.
 * In a cluster, a server that restarts replays the acks.
 */
export async function repeatLostAcks(link: Link, name: ConsumerName): Promise<void> {
  const { stream, consumer } = name;
  if (link.isClustered || stream !== DURABLE.jobStream) return;
  const info = await link.manager.consumers.info(stream, consumer);
  if (info.num_ack_pending === 0) return;
  const gone = absentFrom(link, stream, info.ack_floor.stream_seq + 1, info.delivered.stream_seq);
  for await (const seq of gone) {
    link.nats.publish(`$JS.ACK.${stream}.${consumer}.1.${seq}.0.0.0`);
    if (seq % ACKS_BETWEEN_FLUSHES === 0) await link.nats.flush();
  }
}

/** Of all subjects, since an ack would remove another consumer's job too. */
async function* absentFrom(
  { manager }: Link,
  stream: string,
  first: number,
  last: number,
): AsyncGenerator<number> {
  const { state } = await manager.streams.info(stream);
  const end = Math.min(last, state.last_seq);
  for (let seq = Math.max(first, state.first_seq); seq <= end; seq++) {
    const request = { seq, next_by_subj: '>' };
    const next = await manager.streams.getMessage(stream, request);
    for (; seq <= end && seq < (next?.seq ?? Infinity); seq++) yield seq;
  }
}
