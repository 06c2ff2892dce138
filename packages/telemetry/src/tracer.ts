import {
  context,
  propagation,
  ROOT_CONTEXT,
  SpanKind,
  SpanStatusCode,
  trace,
  type Attributes,
  type Tracer as SpanSource,
} from '@opentelemetry/api';

/** W3C trace context, as headers. */
export type TraceHeaders = Record<string, string | string[] | undefined>;

export interface SpanStart {
  name: string;
  kind: 'server' | 'consumer';
  /** The headers of the request or message that caused the work. */
  parent: () => TraceHeaders;
  attributes?: Attributes;
}

interface Provider {
  getTracer(name: string): SpanSource;
  shutdown(): Promise<void>;
}

const KINDS = { server: SpanKind.SERVER, consumer: SpanKind.CONSUMER };

/** One service's spans. With no collector set it loads no SDK and costs nothing. */
export class Tracer {
  private constructor(private readonly provider?: Provider) {}

  static async start(service: string): Promise<Tracer> {
    const { OTEL_EXPORTER_OTLP_ENDPOINT, OTEL_EXPORTER_OTLP_TRACES_ENDPOINT } = process.env;
    if (!OTEL_EXPORTER_OTLP_ENDPOINT && !OTEL_EXPORTER_OTLP_TRACES_ENDPOINT) return new Tracer();
    const { createProvider } = await import('./otlp-provider.ts');
    return new Tracer(createProvider(service));
  }

  span<T>({ name, kind, parent, attributes }: SpanStart, work: () => Promise<T>): Promise<T> {
    if (!this.provider) return work();
    const options = { kind: KINDS[kind], attributes };
    const cause = propagation.extract(ROOT_CONTEXT, parent());
    return this.provider.getTracer('millrace').startActiveSpan(name, options, cause, (span) =>
      work()
        .catch((error: unknown) => {
          span.setStatus({ code: SpanStatusCode.ERROR });
          throw error;
        })
        .finally(() => {
          span.end();
        }),
    );
  }

  /** Sends the spans that are still held. A collector that is down is no reason to fail a stop. */
  async stop(): Promise<void> {
    await this.provider?.shutdown().catch(() => undefined);
  }
}

export function describeSpan(name: string, attributes: Attributes): void {
  trace.getActiveSpan()?.updateName(name).setAttributes(attributes);
}

/** The headers that make the receiver's work a child of the current span. */
export function currentTraceHeaders(): Record<string, string> {
  const headers: Record<string, string> = {};
  propagation.inject(context.active(), headers);
  return headers;
}
