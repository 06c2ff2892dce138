import { eventSchema, type AssemblyEvent } from '@millrace/assembly';
import type { MsgRequest } from '@nats-io/jetstream';
import { z } from 'zod';
import type { Codec } from './codec.ts';
import { laneOf, LANES, subjects, type ConsumerName, type Lane } from './layout.ts';
import type { Link } from './link.ts';
import type { Queue, StoredMessage } from './transport/queue.ts';

/** Events that were appended together, and so are stored all or not at all. */
export interface LogRecord {
  assemblyId: string;
  seq: number;
  /** The `seq` of this assembly's record before it: 0 for the first, null where not known. */
  previousSeq: number | null;
  events: AssemblyEvent[];
}

const eventsSchema = z.array(eventSchema);
const REMEMBERED_ASSEMBLIES = 10_000;

/** Each assembly's append-only run of events. */
export class AssemblyLog {
  constructor(
    private readonly link: Link,
    private readonly codec: Codec,
  ) {}

  /** May store the record twice, which changes nothing: an event that comes twice counts once. */
  async append(assemblyId: string, events: readonly AssemblyEvent[]): Promise<void> {
    const payload = await this.codec.encode(assemblyId, events);
    await this.link.patiently(() => this.link.publish(subjectOf(assemblyId), payload));
  }

  /** Compare-and-set: false, with nothing stored, if the log's last record is not `lastSeq`. */
  async appendAfter(
    assemblyId: string,
    lastSeq: number,
    events: readonly AssemblyEvent[],
  ): Promise<boolean> {
    const payload = await this.codec.encode(assemblyId, events);
    const subject = subjectOf(assemblyId);
    const isStored = await this.link.compareAndSet(
      () => this.link.publish(subject, payload, { lastSeq }).then(() => true),
      async () => {
        const next = { seq: lastSeq + 1, next_by_subj: subject };
        const winner = await this.get(assemblyId, next);
        return winner ? payload.equals(winner.data) : undefined;
      },
    );
    return isStored ?? false;
  }

  /** The `seq` of the last record, or 0. */
  async lastSeq(assemblyId: string): Promise<number> {
    return (await this.get(assemblyId, { last_by_subj: subjectOf(assemblyId) }))?.seq ?? 0;
  }

  /** For a record that is known to be stored, although a leader that was just replaced may deny it. */
  async recordAfter(assemblyId: string, seq: number): Promise<LogRecord> {
    const next = { seq: seq + 1, next_by_subj: subjectOf(assemblyId) };
    const message = await this.link.patiently(async () => {
      const found = await this.get(assemblyId, next);
      if (!found) throw new Error(`NATS lacks a record of the assembly ${assemblyId}.`);
      return found;
    });
    return this.decode(message, seq);
  }

  /**
   * Calls back as records are stored, with null where some may have been missed. Nothing is kept
   * for a listener, so it reads what it lacks. Returns the function that ends the listening.
   */
  listen(assemblyId: string, onRecord: (record: LogRecord | null) => void): () => void {
    const onGap = (): void => {
      onRecord(null);
    };
    const subscription = this.link.nats.subscribe(subjects.live(laneOf(assemblyId), assemblyId), {
      callback: (error, { subject, data, headers }) => {
        if (error) return;
        const seq = Number(headers?.get('Nats-Sequence'));
        const previousSeq = Number(headers?.get('Nats-Last-Sequence'));
        this.decode({ subject, seq, data }, previousSeq).then(onRecord, onGap);
      },
    });
    this.link.on('doubt', onGap);
    return () => {
      this.link.off('doubt', onGap);
      subscription.unsubscribe();
    };
  }

  /** Every assembly's records, shared among the planners. */
  queues(): Queue<LogRecord>[] {
    return LANES.map((lane) => this.queueOf(lane));
  }

  private queueOf(lane: Lane): Queue<LogRecord> {
    // While this process gets every record of the stream, it knows each one's predecessor.
    const lastBySubject = new Map<string, number>();
    let highestSeq = 0;
    // A stream in memory counts from 1 again after the server's restart.
    this.link.on('reconnect', () => (highestSeq = -1));
    const predecessorOf = ({ subject, seq }: StoredMessage): number | null => {
      if (seq <= highestSeq) return null;
      const hasGap = seq !== highestSeq + 1;
      if (hasGap || lastBySubject.size > REMEMBERED_ASSEMBLIES) lastBySubject.clear();
      highestSeq = seq;
      const previousSeq = lastBySubject.get(subject) ?? null;
      lastBySubject.set(subject, seq);
      return previousSeq;
    };
    return {
      link: this.link,
      consumer: plannerOf(lane),
      read: (message) => this.decode(message, predecessorOf(message)),
      assemblyOf: ({ assemblyId }) => assemblyId,
    };
  }

  /** Asks the stream's leader, since a replica may lag. */
  private get(assemblyId: string, request: MsgRequest): Promise<StoredMessage | null> {
    const { logStream } = laneOf(assemblyId);
    return this.link.patiently(() => this.link.manager.streams.getMessage(logStream, request));
  }

  private async decode(message: StoredMessage, previousSeq: number | null): Promise<LogRecord> {
    const events = await this.codec.decode(eventsSchema, message.data);
    return {
      assemblyId: message.subject.slice(message.subject.lastIndexOf('.') + 1),
      seq: message.seq,
      previousSeq: previousSeq ?? (events[0]?.type === 'opened' ? 0 : null),
      events,
    };
  }
}

export function plannerOf({ logStream }: Lane): ConsumerName {
  return { stream: logStream, consumer: 'planner' };
}

function subjectOf(assemblyId: string): string {
  return subjects.log(laneOf(assemblyId), assemblyId);
}
