import { JetStreamApiError, type ApiError } from '@nats-io/jetstream';
import {
  createInbox,
  headers,
  type Msg,
  type MsgHdrs,
  type NatsConnection,
} from '@nats-io/transport-node';
import type { Outbox } from './outbox.ts';

interface Waiting {
  resolve: () => void;
  reject: (error: Error) => void;
  timer: NodeJS.Timeout;
}

const ACK_TIMEOUT_MS = 5000;

/**
 * Stores messages in streams. The client's own `publish` builds an error, stack trace and all, for
 * every call that succeeds, which costs more than the rest of the call.
 */
export class Publisher {
  private readonly inbox = createInbox();
  private readonly waiting = new Map<string, Waiting>();
  private count = 0;

  constructor(
    private readonly nats: NatsConnection,
    private readonly outbox: Outbox,
  ) {
    nats.subscribe(`${this.inbox}.*`, {
      callback: (error, ack) => {
        if (!error) this.settle(ack.subject, failureIn(ack));
      },
    });
  }

  publish(
    subject: string,
    payload: Uint8Array,
    fields: Readonly<Record<string, string>>,
  ): Promise<void> {
    return new Promise((resolve, reject) => {
      const reply = `${this.inbox}.${this.count++}`;
      this.outbox.add(() => {
        try {
          this.nats.publish(subject, payload, { reply, headers: headersOf(fields) });
        } catch (error) {
          this.settle(reply, error as Error);
        }
      });
      const timer = setTimeout(() => {
        this.settle(
          reply,
          new Error(`NATS did not confirm a message within ${ACK_TIMEOUT_MS} ms.`),
        );
      }, ACK_TIMEOUT_MS).unref();
      this.waiting.set(reply, { resolve, reject, timer });
    });
  }

  private settle(reply: string, failure: Error | undefined): void {
    const waiting = this.waiting.get(reply);
    this.waiting.delete(reply);
    clearTimeout(waiting?.timer);
    if (failure) waiting?.reject(failure);
    else waiting?.resolve();
  }
}

function headersOf(fields: Readonly<Record<string, string>>): MsgHdrs | undefined {
  const entries = Object.entries(fields);
  if (entries.length === 0) return undefined;
  const all = headers();
  for (const [name, value] of entries) all.append(name, value);
  return all;
}

function failureIn(ack: Msg): Error | undefined {
  // The server's word that nobody listens has no body.
  if (ack.data.length === 0) return new Error('No JetStream stream took the message.');
  const { error } = ack.json<{ error?: ApiError }>();
  return error && new JetStreamApiError(error);
}
