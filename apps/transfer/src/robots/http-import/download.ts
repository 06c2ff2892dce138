import { setTimeout as sleep } from 'node:timers/promises';
import { AssemblyError, messageOf, type ErrorCode } from '@millrace/assembly';
import { EgressRefusal, type Egress, type OutboundResponse } from '@millrace/egress';

export interface DownloadOptions {
  egress: Egress;
  headers: Record<string, string>;
  maxRedirects: number;
  failsFast: boolean;
  signal: AbortSignal;
}

const RETRY_PAUSES_MS = [250, 1000, 3000];
const PASSING_STATUSES = [408, 429, 500, 502, 503, 504];
const CODE_OF_STATUS: Readonly<Record<number, ErrorCode>> = {
  401: 'HTTP_IMPORT_ACCESS_DENIED',
  403: 'HTTP_IMPORT_ACCESS_DENIED',
  404: 'HTTP_IMPORT_NOT_FOUND',
  410: 'HTTP_IMPORT_NOT_FOUND',
};

/** One URL. */
export class Download {
  constructor(
    readonly url: URL,
    readonly options: DownloadOptions,
  ) {}

  /** Resolves once a 2xx or `alsoFine` has begun, after a few more tries if the fault may pass. */
  async open(range?: string, alsoFine?: number): Promise<OutboundResponse> {
    const { failsFast, signal } = this.options;
    for (let retries = 0; ; retries++) {
      const outcome = await this.request(range, alsoFine);
      if (!(outcome instanceof AssemblyError)) return outcome;
      const pauseMs = RETRY_PAUSES_MS[retries];
      if (failsFast || pauseMs === undefined) throw outcome;
      await sleep(pauseMs, undefined, { signal });
    }
  }

  /** Undefined if the server can't be reached. */
  async head(): Promise<OutboundResponse | undefined> {
    const { egress, headers, maxRedirects, signal } = this.options;
    const request = { method: 'HEAD', headers, maxRedirects, signal } as const;
    const response = await egress.request(this.url, request).catch(() => undefined);
    response?.body.resume();
    return response;
  }

  /** A body that breaks off is a fault of the infrastructure, and the whole job runs again. */
  async *read({ body }: OutboundResponse): AsyncIterable<Buffer> {
    try {
      yield* body;
    } catch (error) {
      this.options.signal.throwIfAborted();
      const failure = this.failure(`the download broke off (${causeOf(error)})`);
      throw this.options.failsFast ? failure : new Error(failure.message, { cause: error });
    }
  }

  /** It names the URL without its query, which often holds a token. */
  failure(cause: string, code: ErrorCode = 'HTTP_IMPORT_FAILURE'): AssemblyError {
    return new AssemblyError(
      code,
      `${this.url.origin}${this.url.pathname} could not be imported: ${cause}.`,
    );
  }

  /** Returns a failure that may pass, and throws one that won't. */
  private async request(
    range: string | undefined,
    alsoFine: number | undefined,
  ): Promise<OutboundResponse | AssemblyError> {
    const { egress, maxRedirects, signal } = this.options;
    const headers = {
      accept: '*/*',
      ...this.options.headers,
      ...(range && { range: `bytes=${range}` }),
    };
    let response: OutboundResponse;
    try {
      response = await egress.request(this.url, { headers, maxRedirects, signal });
    } catch (error) {
      signal.throwIfAborted();
      if (error instanceof EgressRefusal) throw this.failure(error.message);
      return this.failure(`the server could not be reached (${causeOf(error)})`);
    }
    const { status, body } = response;
    if ((status >= 200 && status < 300) || status === alsoFine) return response;
    body.destroy();
    const failure = this.failure(`the server answered HTTP ${status}`, CODE_OF_STATUS[status]);
    if (PASSING_STATUSES.includes(status)) return failure;
    throw failure;
  }
}

/** The code where there is one, since the message may name an address that the host resolved to. */
function causeOf(error: unknown): string {
  const { code } = error as NodeJS.ErrnoException;
  return code && !code.startsWith('UND_') ? code : messageOf(error);
}
