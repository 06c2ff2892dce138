import type { Readable } from 'node:stream';
import { messageOf, type Notified } from '@millrace/assembly';
import { EgressRefusal, type Egress } from '@millrace/egress';

export interface Answer extends Pick<Notified, 'responseCode' | 'responseData' | 'error'> {
  /** Whether trying again can't help. */
  isFinal: boolean;
}

const KEPT_RESPONSE_BYTES = 1024;

export function refusal(error: string): Answer {
  return { responseCode: null, responseData: null, error, isFinal: true };
}

/** Only a 2xx acknowledges. A redirect is a failure, and is not followed. */
export async function post(
  egress: Egress,
  url: string,
  form: string,
  timeoutMs: number,
): Promise<Answer> {
  const signal = AbortSignal.timeout(timeoutMs);
  const headers = { 'Content-Type': 'application/x-www-form-urlencoded' };
  try {
    const { status, body } = await egress.request(url, {
      method: 'POST',
      headers,
      body: form,
      signal,
    });
    const isTaken = status >= 200 && status < 300;
    const error = isTaken ? null : `The receiver answered HTTP ${status}.`;
    return { responseCode: status, responseData: await startOf(body), error, isFinal: isTaken };
  } catch (error) {
    if (error instanceof EgressRefusal)
      return refusal(`The notify_url was refused: ${error.message}.`);
    const cause = signal.aborted
      ? `did not answer within ${timeoutMs / 1000} s`
      : `could not be reached: ${(error as NodeJS.ErrnoException).code ?? messageOf(error)}`;
    return { ...refusal(`The receiver ${cause}.`), isFinal: false };
  }
}

async function startOf(body: Readable): Promise<string> {
  let kept = Buffer.alloc(0);
  try {
    for await (const chunk of body as AsyncIterable<Buffer>) {
      kept = Buffer.concat([kept, chunk]);
      if (kept.length >= KEPT_RESPONSE_BYTES) break;
    }
  } catch {
    // The status has said all that counts.
  }
  return kept.subarray(0, KEPT_RESPONSE_BYTES).toString();
}
