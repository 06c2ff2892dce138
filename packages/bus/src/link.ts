import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { currentTraceHeaders } from '@millrace/telemetry';
import {
  jetstream,
  JetStreamApiCodes,
  JetStreamApiError,
  type JetStreamClient,
  type JetStreamManager,
} from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import type { Envelopes } from './envelope.ts';
import { ensureStreams, type Layout } from './layout.ts';
import { Outbox } from './outbox.ts';
import { Publisher } from './publisher.ts';

interface PublishConditions {
  /** The server drops a message whose id it has stored within the last two minutes. */
  id?: string;
  /** The server refuses the message unless this is the `seq` of its subject's last one. */
  lastSeq?: number;
}

/** As long as a single server's restart may take. */
const PATIENCE_MS = 8000;
/** An election takes up to 9 s, and a split vote needs another. */
const CLUSTER_PATIENCE_MS = 30_000;
const RETRY_PAUSE_MS = 200;
const DOUBT_MS = 5000;
/** Too few servers are up to place a stream on, and a message with this id is still being stored. */
const PASSING_CODES = new Set([10005, 10158]);
/** What one server of a cluster has just created, another may not know yet. */
const UNKNOWN_YET = new Set<number>([
  JetStreamApiCodes.StreamNotFound,
  JetStreamApiCodes.ConsumerNotFound,
]);

/**
 * One connection, as the parts of the bus share it. `doubt` says that messages which are not stored
 * for it may have been missed. Between the servers of a cluster that happens without a sign, so
 * there it is also emitted at intervals.
 */
export class Link extends EventEmitter<{ reconnect: []; doubt: [] }> {
  readonly jetstream: JetStreamClient;
  readonly outbox = new Outbox();
  isConnected = true;
  private readonly publisher: Publisher;

  constructor(
    readonly nats: NatsConnection,
    readonly manager: JetStreamManager,
    readonly envelopes: Envelopes,
    readonly layout: Layout,
  ) {
    super();
    // Every waiting request listens.
    this.setMaxListeners(0);
    this.jetstream = jetstream(nats);
    this.publisher = new Publisher(nats, this.outbox);
    void this.followStatus();
  }

  get isClustered(): boolean {
    return this.nats.info?.cluster !== undefined;
  }

  /** Creates the streams that are missing. Those in memory don't outlast the server's restart. */
  ensureStreams(): Promise<void> {
    return this.patiently(() => ensureStreams(this.manager, this.layout));
  }

  /** Stores a message, with the current trace context. */
  publish(
    subject: string,
    payload: Uint8Array,
    { id, lastSeq }: PublishConditions = {},
  ): Promise<void> {
    const fields = currentTraceHeaders();
    if (id !== undefined) fields['Nats-Msg-Id'] = id;
    if (lastSeq !== undefined) fields['Nats-Expected-Last-Subject-Sequence'] = String(lastSeq);
    return this.publisher.publish(subject, payload, fields);
  }

  /** Repeats a request that is safe to repeat, for as long as a restart or an election may take. */
  async patiently<T>(request: () => Promise<T>): Promise<T> {
    const giveUpAt = Date.now() + (this.isClustered ? CLUSTER_PATIENCE_MS : PATIENCE_MS);
    for (;;) {
      try {
        return await request();
      } catch (error) {
        if (this.isRefusal(error) || this.nats.isClosed() || Date.now() > giveUpAt) throw error;
        await sleep(RETRY_PAUSE_MS);
      }
    }
  }

  /**
   * Repeats a compare-and-set like any request. One that went unanswered may have been stored, and
   * then beats its own repetition, which `findOwn` tells. That gives undefined while it sees no
   * winner: a cluster refuses a write as soon as another is on its way. Null: another writer won.
   */
  compareAndSet<T>(
    write: () => Promise<T>,
    findOwn: () => Promise<T | null | undefined>,
  ): Promise<T | null> {
    let tries = 0;
    return this.patiently(async () => {
      tries += 1;
      try {
        return await write();
      } catch (error) {
        if (!isConflict(error)) throw error;
        const own = tries > 1 ? await findOwn() : null;
        if (own !== undefined) return own;
        throw new Error('NATS has not settled which write came first.', { cause: error });
      }
    });
  }

  private isRefusal(error: unknown): boolean {
    if (!(error instanceof JetStreamApiError) || error.status >= 500) return false;
    return !PASSING_CODES.has(error.code) && !(this.isClustered && UNKNOWN_YET.has(error.code));
  }

  private async followStatus(): Promise<void> {
    const doubts = this.isClustered ? setInterval(() => this.emit('doubt'), DOUBT_MS) : undefined;
    void this.nats.closed().then(() => {
      clearInterval(doubts);
    });
    for await (const { type } of this.nats.status()) {
      if (type === 'disconnect') this.isConnected = false;
      if (type !== 'reconnect') continue;
      this.isConnected = true;
      this.emit('reconnect');
      this.emit('doubt');
    }
  }
}

/** Whether a compare-and-set lost. */
function isConflict(error: unknown): boolean {
  return (
    error instanceof JetStreamApiError &&
    (error.code === JetStreamApiCodes.StreamWrongLastSequence ||
      error.code === JetStreamApiCodes.StreamWrongLastSequenceUnknown)
  );
}
