import {
  context,
  createContextKey,
  propagation,
  ROOT_CONTEXT,
  SpanKind,
  SpanStatusCode,
  trace,
  type Attributes,
  type Span,
  type Tracer as SpanSource,
} from '@opentelemetry/api';

/** W3C trace context, as headers. */
export type TraceHeaders = Record<string, string | string[] | undefined>;

export interface SpanStart {
  name: string;
  kind: 'server' | 'consumer';
  assemblyId: string;
  /** The headers of the request or message that caused the work. */
  parent: () => TraceHeaders;
  /** Where the work has waited, and since when in epoch milliseconds. The wait gets a span too. */
  queued?: { in: string; since: number };
}

/** What ties a line of the log to an assembly and its trace. */
interface Ids {
  assemblyId?: string;
  traceId?: string;
  spanId?: string;
}

/** What the code under a service's span needs in order to add spans of its own. */
interface Scope {
  source: SpanSource;
  assemblyId: string;
  spansLeft: number;
}

interface Provider {
  getTracer(name: string): SpanSource;
  shutdown(): Promise<void>;
}

const KINDS = { server: SpanKind.SERVER, consumer: SpanKind.CONSUMER };
const SCOPE = createContextKey('millrace.scope');
/** A zip of 70,000 files must not crowd all other spans out of the exporter's queue. */
const MAX_INNER_SPANS = 200;

/** An error is mostly logged after it has left the span in which it arose. */
const origins = new WeakMap<object, Ids>();

/** One service's spans. With no collector set it loads no SDK and tracks no context. */
export class Tracer {
  private constructor(private readonly provider?: Provider) {}

  static async start(service: string): Promise<Tracer> {
    const { OTEL_EXPORTER_OTLP_ENDPOINT, OTEL_EXPORTER_OTLP_TRACES_ENDPOINT } = process.env;
    if (!OTEL_EXPORTER_OTLP_ENDPOINT && !OTEL_EXPORTER_OTLP_TRACES_ENDPOINT) return new Tracer();
    const { createProvider } = await import('./otlp-provider.ts');
    return new Tracer(createProvider(service));
  }

  get isOn(): boolean {
    return this.provider !== undefined;
  }

  async span<T>(start: SpanStart, work: () => Promise<T>): Promise<T> {
    const { assemblyId } = start;
    const source = this.provider?.getTracer('millrace');
    const span = source && open(source, start);
    try {
      if (!span) return await work();
      const scope: Scope = { source, assemblyId, spansLeft: MAX_INNER_SPANS };
      return await context.with(trace.setSpan(ROOT_CONTEXT.setValue(SCOPE, scope), span), work);
    } catch (error) {
      span?.setStatus({ code: SpanStatusCode.ERROR });
      if (typeof error === 'object' && error) origins.set(error, idsOf(assemblyId, span));
      throw error;
    } finally {
      span?.end();
    }
  }

  /** Sends the spans that are still held. A collector that is down is no reason to fail a stop. */
  async stop(): Promise<void> {
    await this.provider?.shutdown().catch(() => undefined);
  }
}

function open(source: SpanSource, { name, kind, assemblyId, parent, queued }: SpanStart): Span {
  const cause = propagation.extract(ROOT_CONTEXT, parent());
  const attributes = { 'millrace.assembly': assemblyId };
  if (queued) {
    const wait = { ...attributes, 'millrace.queue': queued.in };
    source.startSpan('queue wait', { startTime: queued.since, attributes: wait }, cause).end();
  }
  return source.startSpan(name, { kind: KINDS[kind], attributes }, cause);
}

function currentScope(): Scope | undefined {
  return context.active().getValue(SCOPE) as Scope | undefined;
}

/** Begins a span under the current one, if there is one. Returns the function that ends it. */
export function beginSpan(name: string, attributes: Attributes = {}): (failed: boolean) => void {
  const scope = currentScope();
  const span =
    scope && scope.spansLeft-- > 0
      ? scope.source.startSpan(name, {
          kind: SpanKind.CLIENT,
          attributes: { ...attributes, 'millrace.assembly': scope.assemblyId },
        })
      : undefined;
  return (failed) => {
    if (failed) span?.setStatus({ code: SpanStatusCode.ERROR });
    span?.end();
  };
}

export async function traced<T>(
  name: string,
  attributes: Attributes,
  work: () => Promise<T>,
): Promise<T> {
  const end = beginSpan(name, attributes);
  try {
    const result = await work();
    end(false);
    return result;
  } catch (error) {
    end(true);
    throw error;
  }
}

/** A socket's events don't belong to the span of the code that listens for them. This makes them. */
export function inCurrentSpan<Listener>(listener: Listener): Listener {
  return context.bind(context.active(), listener);
}

export function describeSpan(name: string, attributes: Attributes = {}): void {
  trace.getActiveSpan()?.updateName(name).setAttributes(attributes);
}

/** For work that fails without throwing. It takes a code, since a message may quote a user's data. */
export function failSpan(code: string): void {
  trace.getActiveSpan()?.setStatus({ code: SpanStatusCode.ERROR }).setAttribute('error.type', code);
}

/** The headers that make the receiver's work a child of the current span. */
export function currentTraceHeaders(): Record<string, string> {
  const headers: Record<string, string> = {};
  propagation.inject(context.active(), headers);
  return headers;
}

export function currentIds(): Ids {
  return idsOf(currentScope()?.assemblyId, trace.getActiveSpan());
}

export function idsOfError(error: unknown): Ids | undefined {
  return origins.get(error as object);
}

function idsOf(assemblyId: string | undefined, span: Span | undefined): Ids {
  const { traceId, spanId } = span?.spanContext() ?? {};
  return { assemblyId, traceId, spanId };
}
