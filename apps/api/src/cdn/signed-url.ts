import { createHmac, hash, timingSafeEqual } from 'node:crypto';
import type { AuthKey } from '@millrace/accounts';
import { AssemblyError } from '@millrace/assembly';
import {
  pathOf,
  readAddress,
  sorted,
  textOf,
  valueOf,
  type Address,
  type Query,
} from './address.ts';

export type Signer = Pick<AuthKey, 'key' | 'secret'>;

/** What a right signature shows. */
export interface Proof {
  signer: Signer;
  /** Epoch milliseconds. A URL without `exp` never expires. */
  expiresAt: number;
  /** The spelling of the path that was signed, and the input that it stands for. */
  path: string;
  input: string;
}

const SIGNATURE = /^(sha256|sha384|sha512):([0-9a-f]+)$/i;

/** The parameters that sign `query` on `path`. */
export function proofFor(path: string, query: Query, signer: Signer, expiresAt: number): Query {
  const claims = [['auth_key', signer.key] as const, ['exp', String(expiresAt)] as const];
  const signed = stringToSign(path, textOf(sorted([...query, ...claims])));
  return [...claims, ['sig', `sha256:${digestOf('sha256', signer, signed)}`]];
}

/** `keys` are those of the workspace that may have signed it. */
export function verifyUrl(address: Address, keys: readonly Signer[], now: number): Proof {
  const [, algorithm, hex] = SIGNATURE.exec(valueOf(address.query, 'sig') ?? '') ?? [];
  if (!algorithm || !hex) {
    throw new AssemblyError('INVALID_SIGNATURE', 'sig: expected "sha256:" and a hexadecimal HMAC.');
  }
  const given = Buffer.from(hex.toLowerCase());
  let tidy = '';
  for (const { path, query } of spellingsOf(address)) {
    tidy = stringToSign(path, query);
    for (const signer of keys) {
      const right = Buffer.from(digestOf(algorithm, signer, tidy));
      if (right.length !== given.length || !timingSafeEqual(right, given)) continue;
      return { signer, path, input: inputOf(path, address), expiresAt: expiryOf(address, now) };
    }
  }
  throw new AssemblyError(
    'INVALID_SIGNATURE',
    `The signature is not the ${algorithm} HMAC of "{workspace}/{template}/{input}?{sorted query}". ` +
      `For this URL that is ${tidy.length} bytes long and has the SHA-256 digest ` +
      `${hash('sha256', tidy)}: compare that with the string that you signed.`,
  );
}

/**
 * The SDKs disagree on what to escape, and each sends the bytes that it signed. A proxy or a person
 * may respell or reorder them, so the tidy form counts too. It comes last.
 */
function* spellingsOf(address: Address): Iterable<{ path: string; query: string }> {
  const { raw } = address;
  const rawQuery = raw.query
    .split('&')
    .filter((pair) => !pair.startsWith('sig='))
    .join('&');
  yield { path: raw.path, query: rawQuery };
  const query = textOf(sorted(address.query.filter(([name]) => name !== 'sig')));
  const path = pathOf(address);
  yield { path: raw.path, query };
  yield { path, query: rawQuery };
  yield { path, query };
}

/** Every SDK escapes a plus sign, and those for Python and Ruby write one for a space. */
function inputOf(signedPath: string, address: Address): string {
  if (!signedPath.includes('+')) return address.input;
  return readAddress(signedPath.replaceAll('+', '%20')).input;
}

function expiryOf({ query }: Address, now: number): number {
  const written = valueOf(query, 'exp');
  if (written === undefined) return Infinity;
  if (!/^\d{1,15}$/.test(written)) {
    const message = 'exp: expected a time in milliseconds since 1970.';
    throw new AssemblyError('INVALID_AUTH_EXPIRES_PARAMETER', message);
  }
  const expiresAt = Number(written);
  if (expiresAt > now) return expiresAt;
  const [then, today] = [expiresAt, now].map((time) => new Date(time).toISOString());
  const message = `The URL expired at ${then} (exp counts milliseconds); it is now ${today}.`;
  throw new AssemblyError('AUTH_EXPIRED', message);
}

function stringToSign(path: string, query: string): string {
  return query ? `${path}?${query}` : path;
}

function digestOf(algorithm: string, { secret }: Signer, text: string): string {
  return createHmac(algorithm, secret).update(text).digest('hex');
}
