import { AssemblyError, messageOf } from '@millrace/assembly';
import { EgressRefusal, type Egress, type OutboundResponse } from '@millrace/egress';
import type { ByteRange } from '@millrace/storage';
import type { Stub } from './stub.ts';

/** How origins are reached. */
export interface Outbound {
  egress: Egress;
  maxRedirects: number;
}

const PASSING_STATUSES = [408, 429];

export function versionOf({ headers }: Pick<OutboundResponse, 'headers'>): string | null {
  const version = headers.etag ?? headers['last-modified'];
  return version === undefined ? null : String(version);
}

/**
 * Asks for a stub's bytes, or for all of them. It throws an `AssemblyError` where trying again can't
 * help. No message names the URL, which may be signed.
 */
export async function openOrigin(
  { remote, size }: Stub,
  range: ByteRange | null,
  { egress, maxRedirects }: Outbound,
): Promise<OutboundResponse> {
  const span = range && `${range.start}-${range.end}`;
  const headers = { ...remote.headers, ...(span && { range: `bytes=${span}` }) };
  const response = await egress
    .request(remote.url, { headers, maxRedirects })
    .catch((error: unknown) => {
      throw error instanceof EgressRefusal ? unreadable(error.message) : brokenOff(error);
    });
  const { status } = response;
  const isAsAsked = span
    ? status === 206 && response.headers['content-range'] === `bytes ${span}/${size}`
    : status === 200 && response.headers['content-length'] === String(size);
  const version = versionOf(response);
  if (isAsAsked && (version === null || version === remote.version)) return response;
  response.body.destroy();
  const answer = `its origin answered HTTP ${status}`;
  if (status >= 500 || PASSING_STATUSES.includes(status)) throw brokenOff(answer);
  const hasChanged = status < 300 || status === 416;
  throw unreadable(hasChanged ? 'it has changed at its origin since it was imported' : answer);
}

/** A fault that may pass. */
export function brokenOff(cause: unknown): Error {
  const { code } = cause as NodeJS.ErrnoException;
  // The message of a system error may name an address that the host resolved to.
  return new Error(`A remote file could not be read (${code ?? messageOf(cause)}).`);
}

function unreadable(cause: string): AssemblyError {
  return new AssemblyError('IMPORT_FILE_ERROR', `A remote file can't be read: ${cause}.`);
}
