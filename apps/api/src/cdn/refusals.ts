import type { IncomingMessage, ServerResponse } from 'node:http';
import { HTTP_STATUS_OF, type ErrorCode } from '@millrace/assembly';
import { Logger } from '@millrace/telemetry';
import { Injectable } from '@nestjs/common';
import { BusyError } from '../http/busy-error.ts';
import { CORS_HEADERS } from '../http/cors.ts';
import { ErrorFilter } from '../http/error.filter.ts';

/** Players and CDNs go by the status alone, so it says more here than on the other routes. */
const STATUS_BY_CODE: readonly [RegExp, number][] = [
  [/_NOT_FOUND$/, 404],
  [/SIGNATURE|AUTH_|REFERER_MISMATCH/, 403],
  [/_ACCESS_DENIED$|_IMPORT_FAILURE$|^IMPORT_FILE_ERROR$|^WORKER_JOB_ERROR$/, 502],
  [/^ASSEMBLY_EXPIRED$|_TIMEOUT$/, 504],
];

function statusOf(code: ErrorCode): number {
  return STATUS_BY_CODE.find(([pattern]) => pattern.test(code))?.[1] ?? HTTP_STATUS_OF[code];
}

/** The error replies of the CDN route. */
@Injectable()
export class Refusals {
  constructor(
    private readonly errors: ErrorFilter,
    private readonly logger: Logger,
  ) {}

  send(request: IncomingMessage, response: ServerResponse, thrown: unknown): void {
    if (response.headersSent || response.closed) {
      response.destroy();
      return;
    }
    const error = this.errors.explain(thrown, request);
    const { code, message, details } = error;
    const status = statusOf(code);
    // These assemblies have no status to read, so the log is where their owner learns the cause.
    if (status >= 500)
      this.logger.warn('A CDN request failed', { code, cause: message, ...details });
    const body = {
      error: code,
      http_code: status,
      message: withoutUrls(message),
      reason: details.reason && withoutUrls(details.reason),
    };
    response.writeHead(status, {
      ...CORS_HEADERS,
      'cache-control': 'no-store',
      'content-type': 'application/json; charset=utf-8',
      'x-content-type-options': 'nosniff',
      ...(error instanceof BusyError && { 'retry-after': String(error.retryInSeconds) }),
    });
    response.end(JSON.stringify(body));
  }
}

/** Where a template imports from is not for its viewers to know. */
function withoutUrls(text: string): string {
  return text.replace(/^https?:\/\/\S+/, 'The source').replace(/https?:\/\/\S+/g, 'the source');
}
