import type { AssemblyStatus } from '@millrace/assembly';
import { PassingError, UploadError, type Failure } from './failure.ts';
import { SILENCE_MS, withRetries, type Retrying } from './retry.ts';

/** Few: nothing has been sent yet, and a wrong address should show soon. */
const CREATION_RETRIES = 4;
/** What a repeated request hears if the first one arrived and only its reply was lost. */
const REPEAT_ERRORS = ['DO_NOT_REUSE_ASSEMBLY_IDS', 'SIGNATURE_REUSE_DETECTED'];

/** One assembly on the server. Its id is chosen here, which makes creating it safe to repeat. */
export class RemoteAssembly {
  private readonly url: string;

  constructor(
    service: string,
    private readonly retrying: Retrying,
  ) {
    const bytes = crypto.getRandomValues(new Uint8Array(16));
    const id = Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
    this.url = `${assembliesUrl(service)}/${id}`;
  }

  /** The form is urlencoded, because multipart changes line ends and so breaks a signature. */
  async create(form: URLSearchParams): Promise<AssemblyStatus> {
    const headers = { 'Transloadit-Client': 'millrace-form-uploader' };
    const post = (): Promise<AssemblyStatus> => this.call({ method: 'POST', headers, body: form });
    try {
      const reply = await withRetries(post, { ...this.retrying, retries: CREATION_RETRIES });
      // With `params.quiet` the reply is no whole status.
      return reply.tus_url ? reply : await this.read();
    } catch (error) {
      if (!(error instanceof UploadError && REPEAT_ERRORS.includes(error.failure.error)))
        throw error;
      return this.read().catch(() => Promise.reject(error));
    }
  }

  read(): Promise<AssemblyStatus> {
    return withRetries(() => this.call({}), this.retrying);
  }

  /** It outlives the page. If it fails, the server ends the assembly at its deadline. */
  cancel(): void {
    this.call({ method: 'DELETE', keepalive: true }).catch(() => undefined);
  }

  private async call(init: RequestInit): Promise<AssemblyStatus> {
    let response: Response;
    let body: unknown;
    try {
      response = await fetch(this.url, { ...init, signal: AbortSignal.timeout(SILENCE_MS) });
      body = await response.json();
    } catch {
      // What is not JSON comes from a proxy or a captive portal.
      throw new PassingError();
    }
    if (response.ok) return body as AssemblyStatus;
    const failure = isFailure(body)
      ? body
      : { error: 'CONNECTION_ERROR', message: `The server answered with HTTP ${response.status}.` };
    if (response.status !== 429 && response.status < 500) throw new UploadError(failure);
    throw new PassingError(failure, 1000 * Number(response.headers.get('Retry-After')) || 0);
  }
}

export function assembliesUrl(service: string): string {
  return new URL(`${service.replace(/\/+$/, '')}/assemblies`, document.baseURI).href;
}

function isFailure(body: unknown): body is Failure {
  return typeof body === 'object' && body !== null && 'error' in body && 'message' in body;
}
