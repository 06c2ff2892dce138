import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { currentTraceHeaders } from '@millrace/telemetry';
import {
  jetstream,
  JetStreamApiCodes,
  JetStreamApiError,
  type JetStreamClient,
  type JetStreamManager,
  type JetStreamPublishOptions,
} from '@nats-io/jetstream';
import { headers, type NatsConnection } from '@nats-io/transport-node';
import type { Envelopes } from './envelope.ts';

const PATIENCE_MS = 8000;
const RETRY_PAUSE_MS = 200;

/** One connection, as the parts of the bus share it. */
export class Link extends EventEmitter<{ reconnect: [] }> {
  readonly jetstream: JetStreamClient;
  isConnected = true;

  constructor(
    readonly nats: NatsConnection,
    readonly manager: JetStreamManager,
    readonly envelopes: Envelopes,
  ) {
    super();
    // Every waiting request listens.
    this.setMaxListeners(0);
    this.jetstream = jetstream(nats);
    void this.followStatus();
  }

  /** Stores a message, with the current trace context. Resolves to its place in the stream. */
  async publish(
    subject: string,
    payload: Uint8Array,
    options: Partial<JetStreamPublishOptions> = {},
  ): Promise<number> {
    const trace = headers();
    for (const [name, value] of Object.entries(currentTraceHeaders())) trace.set(name, value);
    return (await this.jetstream.publish(subject, payload, { ...options, headers: trace })).seq;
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
