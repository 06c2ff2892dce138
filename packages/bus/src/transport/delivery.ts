import type { TraceHeaders } from '@millrace/telemetry';
import { nanos, type Msg } from '@nats-io/transport-node';

/** One delivery of a stored message: what a handler gets with `@Ctx()`. */
export class Delivery {
  /** Counts from 1. */
  readonly attempt: number;
  readonly seq: number;
  /** What the last attempt threw, for the handler of exhausted messages. Absent after a crash. */
  error: unknown;
  private state: 'open' | 'postponed' | 'settled' = 'open';

  constructor(private readonly message: Msg) {
    // $JS.ACK.[domain.account.]stream.consumer.attempt.seq.consumerSeq.time.pending[.token]
    const tokens = (message.reply ?? '').split('.');
    const [attempt, seq] = tokens.slice(tokens.length === 9 ? 4 : 6);
    this.attempt = Number(attempt);
    this.seq = Number(seq);
  }

  get traceHeaders(): TraceHeaders {
    const { headers } = this.message;
    return { traceparent: headers?.get('traceparent'), tracestate: headers?.get('tracestate') };
  }

  get isOpen(): boolean {
    return this.state === 'open';
  }

  heartbeat(): void {
    if (this.isOpen) this.reply('+WPI');
  }

  /** Has the server deliver the message again later, to any process, unless it is acked by then. */
  postpone(delayMs: number): void {
    if (!this.isOpen) return;
    this.state = 'postponed';
    this.reply(`-NAK ${JSON.stringify({ delay: nanos(Math.ceil(delayMs)) })}`);
  }

  ack(): void {
    if (this.state === 'settled') return;
    this.state = 'settled';
    this.reply('+ACK');
  }

  private reply(verdict: string): void {
    try {
      this.message.respond(verdict);
    } catch {
      // The connection is closing. The server delivers the message again when its ack is overdue.
    }
  }
}
