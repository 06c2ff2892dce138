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
import { Publisher } from './publisher.ts';

interface PublishConditions {
  /** The server drops a message whose id it has stored within the last two minutes. */
  id?: string;
  /** The server refuses the message unless this is the `seq` of its subject's last one. */
  lastSeq?: number;
}

const PATIENCE_MS = 8000;
const RETRY_PAUSE_MS = 200;

/** One connection, as the parts of the bus share it. */
export class Link extends EventEmitter<{ reconnect: [] }> {
  readonly jetstream: JetStreamClient;
  isConnected = true;
  private readonly publisher: Publisher;

  constructor(
    readonly nats: NatsConnection,
    readonly manager: JetStreamManager,
    readonly envelopes: Envelopes,
    /** Creates the streams that are missing. Those in memory don't outlast the server's restart. */
    readonly ensureStreams: () => Promise<void>,
  ) {
    super();
    // Every waiting request listens.
    this.setMaxListeners(0);
    this.jetstream = jetstream(nats);
    this.publisher = new Publisher(nats);
    void this.followStatus();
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
    const giveUpAt = Date.now() + PATIENCE_MS;
    for (;;) {
      try {
        return await request();
      } catch (error) {
        const isRefusal = error instanceof JetStreamApiError && error.status < 500;
        if (isRefusal || this.nats.isClosed() || Date.now() > giveUpAt) throw error;
        await sleep(RETRY_PAUSE_MS);
      }
    }
  }

  private async followStatus(): Promise<void> {
    for await (const { type } of this.nats.status()) {
      if (type === 'disconnect') this.isConnected = false;
      if (type !== 'reconnect') continue;
      this.isConnected = true;
      this.emit('reconnect');
    }
  }
}

/** Whether a compare-and-set lost. */
export function isConflict(error: unknown): boolean {
  return (
    error instanceof JetStreamApiError &&
    (error.code === JetStreamApiCodes.StreamWrongLastSequence ||
      error.code === JetStreamApiCodes.StreamWrongLastSequenceUnknown)
  );
}
