import type { ConsumerName } from './layout.ts';
import type { Link } from './link.ts';

export interface Backlog {
  /** Messages that no process has taken yet. */
  depth: number;
  /** How long the oldest of them has waited. */
  waitMs: number;
}

export async function backlogOf(
  link: Link,
  { stream, consumer, filter = '>' }: ConsumerName,
): Promise<Backlog> {
  const { streams, consumers } = link.manager;
  // A service that has never run has no consumer, and all of its messages wait.
  const info = await consumers.info(stream, consumer).catch(() => null);
  const depth = info?.num_pending ?? (await storedCount(link, stream, filter));
  const next = { seq: (info?.delivered.stream_seq ?? 0) + 1, next_by_subj: filter };
  const oldest = depth > 0 ? await streams.getMessage(stream, next) : null;
  return { depth, waitMs: oldest ? Math.max(0, Date.now() - oldest.time.getTime()) : 0 };
}

async function storedCount({ manager }: Link, stream: string, filter: string): Promise<number> {
  if (filter === '>') return (await manager.streams.info(stream)).state.messages;
  const { state } = await manager.streams.info(stream, { subjects_filter: filter });
  return state.subjects?.[filter] ?? 0;
}
