import type { IncomingMessage } from 'node:http';
import type { AssemblyEvent } from '@millrace/assembly';
import { Bus } from '@millrace/bus';
import { Settings } from '@millrace/settings';
import { Logger, Tracer } from '@millrace/telemetry';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Openings } from '../assemblies/openings.ts';
import { Orders, type Order } from '../assemblies/orders.ts';
import { RateLimiter } from '../auth/rate-limiter.ts';
import { natsIsDown } from '../http/error.filter.ts';
import { requestSpan } from '../http/request-span.ts';
import type { Template } from '../templates/library.ts';
import { changed, fieldsOf } from './address.ts';
import { Flight } from './flight.ts';
import { Gate, type Wish } from './gate.ts';
import { ResultCache } from './result-cache.ts';
import { keyOf, type Result } from './result.ts';

/** Starts an assembly for each miss. Identical requests in flight share one. */
@Injectable()
export class Flights implements OnModuleDestroy {
  private readonly flights = new Map<string, Flight>();
  private readonly accepted = new WeakMap<Template, Order>();

  constructor(
    private readonly bus: Bus,
    private readonly cache: ResultCache,
    private readonly gate: Gate,
    private readonly orders: Orders,
    private readonly openings: Openings,
    private readonly rateLimiter: RateLimiter,
    private readonly settings: Settings,
    private readonly logger: Logger,
    private readonly tracer: Tracer,
  ) {}

  has(key: string): boolean {
    return this.flights.has(key);
  }

  join(key: string, wish: Wish, request: IncomingMessage): Flight {
    const flight = this.flights.get(key);
    // A viewer must not wait at the back of the queue with it.
    if (flight?.plan.isPrefetch && !flight.result) flight.cancel();
    return this.flights.get(key) ?? this.start(key, wish, request, false);
  }

  /** Makes what a viewer will want after `result`, one at a time. It never rejects. */
  async prefetch({ prefetch = [] }: Result, after: Wish, request: IncomingMessage): Promise<void> {
    try {
      for (const changes of prefetch) {
        const wish = { ...after, query: changed(after.query, Object.entries(changes)) };
        const key = keyOf(wish);
        if (this.cache.peek(key) ?? (await this.cache.load(key))) continue;
        await (this.flights.get(key) ?? this.start(key, wish, request, true)).next(() => false);
      }
    } catch (error) {
      this.logger.debug('A prefetch was given up', { err: error });
    }
  }

  onModuleDestroy(): void {
    for (const flight of this.flights.values()) flight.cancel();
  }

  private start(key: string, wish: Wish, request: IncomingMessage, isPrefetch: boolean): Flight {
    if (!this.bus.isConnected) throw natsIsDown();
    // No key has a space, so viewers can't use up the allowance of one.
    this.rateLimiter.take(`cdn ${wish.template.workspace}`);
    const flight: Flight = new Flight({
      bus: this.bus,
      timeoutMs: this.settings.cdnTimeoutMs,
      isPrefetch,
      open: (id) =>
        this.tracer.span(requestSpan('GET /cdn', request, id), async () => {
          await this.bus.log.append(id, await this.openingOf(id, wish, request, isPrefetch));
        }),
      keep: (result) =>
        this.cache.put(key, result).catch((error: unknown) => {
          this.logger.warn('A reply could not be cached', { err: error });
        }),
      onRetired: () => {
        if (this.flights.get(key) === flight) this.flights.delete(key);
      },
    });
    this.flights.set(key, flight);
    return flight;
  }

  private async openingOf(
    id: string,
    { template, input, query }: Wish,
    request: IncomingMessage,
    isPrefetch: boolean,
  ): Promise<AssemblyEvent[]> {
    const order = this.orderOf(template);
    const opening = { id, parentId: null, at: Date.now(), bytesExpected: null };
    const opened = this.openings.opened(request, order, opening);
    const formFields = fieldsOf(input, query);
    const contents = { files: [], formFields, expectedTusUploads: 0, bytesReceived: 0 };
    const [started] = await this.openings.started(opened, order, contents);
    const steps = started.steps.map((step) =>
      isPrefetch ? { ...step, queue: 'batch' as const } : step,
    );
    return [
      // It can't be looked up or replayed, and nobody is notified of it.
      { ...opened, template: null, notify: null },
      { ...started, steps, warnings: [], timeoutMs: this.settings.cdnTimeoutMs },
    ];
  }

  private orderOf(template: Template): Order {
    const key = this.gate.ownKeyOf(template);
    const order =
      this.accepted.get(template) ??
      this.orders.accept({ key, params: {}, template, isTrusted: false });
    this.accepted.set(template, order);
    return { ...order, key };
  }
}
