import type { IncomingMessage } from 'node:http';
import type { SpanStart } from '@millrace/telemetry';

/** Of a request that begins an assembly. It joins the trace that the request's headers name. */
export function requestSpan(name: string, request: IncomingMessage, assemblyId: string): SpanStart {
  return { name, kind: 'server', parent: () => request.headers, assemblyId };
}
