import { json } from 'node:stream/consumers';
import { serveHttp } from '@millrace/testing';

const STATUS_ERROR = 2;

const attributesOf = ({ attributes }) =>
  Object.fromEntries(attributes.map(({ key, value }) => [key, value.stringValue]));

/** An OTLP/HTTP receiver, with the variables that make a server send its spans there. */
export async function startCollector() {
  const spans = [];
  const url = await serveHttp(async (request, response) => {
    // A process that is killed may break off in the middle.
    const { resourceSpans } = await json(request).catch(() => ({ resourceSpans: [] }));
    for (const { resource, scopeSpans } of resourceSpans) {
      const service = attributesOf(resource)['service.name'];
      for (const span of scopeSpans.flatMap((scope) => scope.spans)) {
        const attributes = attributesOf(span);
        spans.push({
          ...span,
          service,
          attributes,
          assembly: attributes['millrace.assembly'],
          failed: span.status.code === STATUS_ERROR,
          startedAt: Number(span.startTimeUnixNano) / 1e6,
          endedAt: Number(span.endTimeUnixNano) / 1e6,
        });
      }
    }
    response.end('{}');
  });
  const variables = { OTEL_EXPORTER_OTLP_ENDPOINT: url, OTEL_BSP_SCHEDULE_DELAY: 100 };
  return { url, spans, variables };
}
