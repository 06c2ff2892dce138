import { createHmac, hash, timingSafeEqual } from 'node:crypto';
import { AssemblyError } from '@millrace/assembly';

const ALGORITHMS = ['sha1', 'sha256', 'sha384', 'sha512'];

/** Checks `algorithm:hex`, or bare SHA-1 hex, against the text exactly as it was received. */
export function verifySignature(signed: string, signature: string, secret: string): void {
  const colon = signature.indexOf(':');
  const algorithm = colon === -1 ? 'sha1' : signature.slice(0, colon).toLowerCase();
  if (!ALGORITHMS.includes(algorithm)) {
    const message = `The signature's algorithm must be one of ${ALGORITHMS.join(', ')}.`;
    throw new AssemblyError('INVALID_SIGNATURE', message);
  }
  const given = Buffer.from(signature.slice(colon + 1).toLowerCase());
  const right = Buffer.from(createHmac(algorithm, secret).update(signed).digest('hex'));
  if (given.length === right.length && timingSafeEqual(given, right)) return;
  const assumed = colon === -1 ? ' (a signature without a prefix is sha1)' : '';
  throw new AssemblyError(
    'INVALID_SIGNATURE',
    `The signature is not the ${algorithm} HMAC${assumed} of "params" under this key's secret. ` +
      `What arrived is ${Buffer.byteLength(signed)} bytes long and has the SHA-256 digest ` +
      `${hash('sha256', signed)}: compare that with the string that you signed.`,
  );
}

const EXPIRES =
  /^(\d{4})[-/](\d\d)[-/](\d\d)[T ](\d\d:\d\d:\d\d(?:\.\d+)?) ?(Z|UTC|GMT|[+-]\d\d:?\d\d)?$/;

/** Reads `2030-01-01T00:00:00.000Z` and `2030/01/01 00:00:00+00:00`. Without a zone, it is UTC. */
export function parseTime(text: string): number {
  const [match, year, month, day, time, zone = 'Z'] = EXPIRES.exec(text) ?? [];
  if (!match) return NaN;
  const offset = /^[+-]/.test(zone) ? `${zone.slice(0, 3)}:${zone.slice(-2)}` : 'Z';
  return Date.parse(`${[year, month, day].join('-')}T${String(time)}${offset}`);
}

export function checkExpiry(expires: unknown, now: number): void {
  const deadline = typeof expires === 'string' ? parseTime(expires) : NaN;
  if (Number.isNaN(deadline)) {
    throw new AssemblyError(
      'INVALID_AUTH_EXPIRES_PARAMETER',
      'auth.expires: expected a time such as "2030-01-01T00:00:00.000Z" or ' +
        `"2030/01/01 00:00:00+00:00", got ${JSON.stringify(expires).slice(0, 80)}.`,
    );
  }
  if (deadline > now) return;
  const [then, today] = [deadline, now].map((time) => new Date(time).toISOString());
  throw new AssemblyError('AUTH_EXPIRED', `The request expired at ${then}; it is now ${today}.`);
}
