import { setTimeout as sleep } from 'node:timers/promises';
import { metrics, type Logger, type SpanStart, type Tracer } from '@millrace/telemetry';
import type { Msg } from '@nats-io/transport-node';
import { Catch, type RpcExceptionFilter } from '@nestjs/common';
import { EventPattern, Server, type CustomTransportStrategy } from '@nestjs/microservices';
import pLimit from 'p-limit';
import { isObservable, lastValueFrom, throwError, type Observable } from 'rxjs';
import { ensureConsumer } from '../layout.ts';
import { AttemptLedger } from './attempt-ledger.ts';
import { Delivery } from './delivery.ts';
import { repeatLostAcks } from './lost-acks.ts';
import type { Queue } from './queue.ts';
import { Slots } from './slots.ts';
import { Verdicts } from './verdicts.ts';

const DELIVERED = 'delivered';
const EXHAUSTED = 'exhausted';

/** Marks the handler of a queue's messages. Returning acks the message; throwing retries it. */
export function OnDelivered(): MethodDecorator {
  return EventPattern<typeof DELIVERED>(DELIVERED);
}

/** Marks the handler of messages that have used up their attempts. */
export function OnExhausted(): MethodDecorator {
  return EventPattern<typeof EXHAUSTED>(EXHAUSTED);
}

export interface TransportOptions {
  queues: readonly Queue<unknown>[];
  /** For each queue, so that none waits behind another. */
  slots: number;
  attempts: number;
  /** Whether a message may crash the process, so that repeated attempts must take turns. */
  mayCrash: boolean;
  /** A message whose process sends no heartbeat for this long goes to another. */
  ackWaitMs: number;
  /** How long a stop waits for running work before it hands that work back. */
  stopGraceMs: number;
  logger: Logger;
  tracer: Tracer;
}

const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 30_000;
/** Deliveries past the last attempt, after which a message that can't even be given up is dropped. */
const SPARE_DELIVERIES = 100;
/** One crash may be anyone's fault. A message that has seen two is a suspect. */
const ATTEMPTS_BEFORE_SUSPICION = 2;
/** How long a stop waits for the ledger, which may be out of reach. */
const LEDGER_PATIENCE_MS = 1000;

/**
 * Suspects run one at a time in the whole process. The one that crashes it then takes no other
 * suspect along, so the jobs that merely ran beside it never use up their attempts.
 */
const oneSuspectAtATime = pLimit(1);

/** Nest hides what a handler throws behind a generic error. The transport needs the real one. */
@Catch()
export class RethrowFilter implements RpcExceptionFilter {
  catch(error: unknown): Observable<never> {
    return throwError(() => error);
  }
}

/** A Nest transport on durable pull consumers, with acks, heartbeats and bounded retries. */
export class JetStreamServer extends Server implements CustomTransportStrategy {
  private readonly open = new Map<Delivery, AttemptLedger>();
  /** Of the deliveries in `open`, the last of each message. */
  private readonly latest = new Map<string, Delivery>();
  private readonly verdicts = new Verdicts();
  private readonly slots: Slots[] = [];
  private heartbeat: NodeJS.Timeout | undefined;

  constructor(private readonly options: TransportOptions) {
    super();
  }

  listen(callback: (error?: unknown) => void): void {
    this.startPulling().then(() => {
      callback();
    }, callback);
  }

  async close(): Promise<void> {
    const closing = Promise.all(this.slots.map((slots) => slots.close()));
    await Promise.race([closing, sleep(this.options.stopGraceMs, undefined, { ref: false })]);
    clearInterval(this.heartbeat);
    // A stop is not the message's fault, so it gets its attempt back.
    const refunds = [...this.open].map(([{ messageId, attempt }, ledger]) =>
      ledger.note(messageId, attempt - 1),
    );
    await Promise.race([
      Promise.allSettled(refunds),
      sleep(LEDGER_PATIENCE_MS, undefined, { ref: false }),
    ]);
    for (const delivery of this.open.keys()) delivery.postpone(0);
    this.verdicts.flush();
  }

  on(): never {
    throw new Error('The JetStream transport emits no events.');
  }

  unwrap(): never {
    throw new Error('The JetStream transport keeps its connection to itself.');
  }

  private async startPulling(): Promise<void> {
    const { queues, slots, ackWaitMs } = this.options;
    for (const queue of queues) await this.keepConsumers(queue);
    this.heartbeat = setInterval(() => {
      for (const delivery of this.open.keys()) delivery.heartbeat();
    }, ackWaitMs / 4);
    let ledger: AttemptLedger | undefined;
    for (const queue of queues) {
      const attempts = (ledger ??= await AttemptLedger.open(queue.link));
      this.slots.push(new Slots(queue, slots, (message) => this.receive(queue, message, attempts)));
    }
  }

  /** Creates them now, and again whenever the server may have lost them. */
  private async keepConsumers({ link, consumer, lastResort }: Queue<unknown>): Promise<void> {
    const { ackWaitMs, logger } = this.options;
    const ensure = async (): Promise<void> => {
      for (const name of lastResort ? [consumer, lastResort] : [consumer]) {
        await ensureConsumer(link.manager, name, ackWaitMs);
        // It takes a while behind a long backlog, and work need not wait for it.
        repeatLostAcks(link, name).catch((error: unknown) => {
          logger.debug('Lost acks could not be repeated', { err: error });
        });
      }
    };
    const restore = async (): Promise<void> => {
      while (!link.nats.isClosed()) {
        try {
          await link.ensureStreams().then(ensure);
          return;
        } catch (error) {
          logger.debug('A consumer could not be restored yet', { err: error });
          await sleep(FIRST_RETRY_MS, undefined, { ref: false });
        }
      }
    };
    await link.patiently(ensure);
    link.on('reconnect', () => void restore());
  }

  private async receive(queue: Queue<unknown>, message: Msg, ledger: AttemptLedger): Promise<void> {
    const { tracer } = this.options;
    const delivery = new Delivery(message, this.verdicts);
    const { messageId } = delivery;
    // A message may come again while its handler runs, whose verdict then serves for both. That
    // happens after a stall, and nats-server 2.9 may send an overdue one twice, once as if it were new.
    if (this.latest.get(messageId)?.isOpen) return;
    this.latest.set(messageId, delivery);
    const { subject, data } = message;
    this.open.set(delivery, ledger);
    try {
      const payload = await queue.read({ subject, data, seq: delivery.seq });
      const assemblyId = queue.assemblyOf(payload);
      const span = noteArrival(delivery, assemblyId);
      const dispatch = (): Promise<void> =>
        tracer.span(span, () => this.dispatch(payload, delivery, assemblyId));
      await (delivery.count === 1 ? dispatch() : this.again(dispatch, delivery, ledger));
      if (delivery.isOpen) delivery.ack();
    } catch (error) {
      this.retry(delivery, subject, error);
    } finally {
      this.open.delete(delivery);
      if (this.latest.get(messageId) === delivery) this.latest.delete(messageId);
    }
  }

  private async again(
    dispatch: () => Promise<void>,
    delivery: Delivery,
    ledger: AttemptLedger,
  ): Promise<void> {
    const made = await ledger.made(delivery.messageId);
    delivery.attempt = made + 1;
    const begin = async (): Promise<void> => {
      await ledger.note(delivery.messageId, delivery.attempt);
      await dispatch();
    };
    const isSuspect = this.options.mayCrash && made >= ATTEMPTS_BEFORE_SUSPICION;
    await (isSuspect ? oneSuspectAtATime(begin) : begin());
  }

  private async dispatch(payload: unknown, delivery: Delivery, assemblyId: string): Promise<void> {
    const { attempts, logger } = this.options;
    if (delivery.attempt <= attempts) {
      try {
        await this.call(DELIVERED, payload, delivery);
        return;
      } catch (error) {
        if (delivery.attempt < attempts) throw error;
        logger.error('The last attempt at a message failed', { err: error, assemblyId });
        delivery.error = error;
      }
    }
    await this.call(EXHAUSTED, payload, delivery);
  }

  private async call(pattern: string, payload: unknown, delivery: Delivery): Promise<void> {
    const handler = this.getHandlerByPattern(pattern);
    if (!handler) throw new Error(`No controller handles "${pattern}".`);
    const result: unknown = await handler(payload, delivery);
    if (isObservable(result)) await lastValueFrom(result, { defaultValue: undefined });
  }

  private retry(delivery: Delivery, subject: string, error: unknown): void {
    const { attempts, logger } = this.options;
    const { attempt, count } = delivery;
    if (count >= attempts + SPARE_DELIVERIES) {
      logger.error('Dropping a message that can not be handled', { err: error, subject, attempt });
      delivery.ack();
    } else {
      metrics.retries.inc(delivery.source);
      logger.warn('A message will be tried again', { err: error, subject, attempt });
      delivery.postpone(Math.min(LONGEST_RETRY_MS, FIRST_RETRY_MS * 2 ** (count - 1)));
    }
  }
}

/** Measures the wait and describes the span. Only a first delivery's age is time spent waiting. */
function noteArrival(delivery: Delivery, assemblyId: string): SpanStart {
  const { source, storedAt, count } = delivery;
  const parent = (): Delivery['traceHeaders'] => delivery.traceHeaders;
  const span = { name: source.consumer, kind: 'consumer', assemblyId, parent } as const;
  if (count > 1) return span;
  // The server's clock may be ahead of ours.
  const now = Date.now();
  const since = Math.min(now, storedAt);
  metrics.queueWait.observe(source, (now - since) / 1000);
  return { ...span, queued: { in: source.consumer, since } };
}
