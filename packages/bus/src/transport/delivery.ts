import type { TraceHeaders } from '@millrace/telemetry';
import { nanos, type Msg } from '@nats-io/transport-node';
import type { Verdicts } from './verdicts.ts';

/** One delivery of a stored message: what a handler gets with `@Ctx()`. */
export class Delivery {
  /** How often the server has delivered the message, this time included. */
  readonly count: number;
  /** How often a handler has begun on the message, this time included. */
  attempt = 1;
  readonly messageId: string;
  readonly seq: number;
  readonly source: { stream: string; consumer: string };
  /** In epoch milliseconds, by the server's clock. */
  readonly storedAt: number;
  /** What the last attempt threw, for the handler of exhausted messages. Absent after a crash. */
  error: unknown;
  private state: 'open' | 'postponed' | 'settled' = 'open';

  constructor(
    private readonly message: Msg,
    private readonly verdicts: Verdicts,
  ) {
    // $JS.ACK.[domain.account.]stream.consumer.count.seq.consumerSeq.time.pending[.token]
    const tokens = (message.reply ?? '').split('.');
    const [stream = '', consumer = '', count, seq, , time] = tokens.slice(
      tokens.length === 9 ? 2 : 4,
    );
    this.count = Number(count);
    this.messageId = [stream, consumer, seq, time].join(' ');
    this.seq = Number(seq);
    this.source = { stream, consumer };
    this.storedAt = Number(time) / 1e6;
  }

  get traceHeaders(): TraceHeaders {
    const { headers } = this.message;
    return { traceparent: headers?.get('traceparent'), tracestate: headers?.get('tracestate') };
  }

  get isOpen(): boolean {
    return this.state === 'open';
  }

  heartbeat(): void {
    if (this.isOpen) this.verdicts.send(this.message, '+WPI');
  }

  /** Has the server deliver the message again later, to any process, unless it is acked by then. */
  postpone(delayMs: number): void {
    if (!this.isOpen) return;
    this.state = 'postponed';
    this.verdicts.send(
      this.message,
      `-NAK ${JSON.stringify({ delay: nanos(Math.ceil(delayMs)) })}`,
    );
  }

  ack(): void {
    if (this.state === 'settled') return;
    this.state = 'settled';
    this.verdicts.send(this.message, '+ACK');
  }
}
