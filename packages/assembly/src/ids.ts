import { hash, randomUUID } from 'node:crypto';

export const ID_PATTERN = /^[0-9a-f]{32}$/;

/** A UUIDv4 without dashes. */
export function randomId(): string {
  return randomUUID().replaceAll('-', '');
}

const TRANSIENT_PREFIX = 'cdn-';

/** For an assembly of the CDN route, which is kept in memory and can't be looked up. */
export function transientId(): string {
  return TRANSIENT_PREFIX + randomId();
}

export function isTransient(assemblyId: string): boolean {
  return assemblyId.startsWith(TRANSIENT_PREFIX);
}

/** The same parts always give the same id, which is what lets work that ran twice count once. */
export function derivedId(...parts: readonly (string | number)[]): string {
  return hash('sha256', JSON.stringify(parts)).slice(0, 32);
}

/** A file's `${unique_prefix}`; of its original's id, its `${unique_original_prefix}`. */
export function uniquePrefixOf(id: string): string {
  const digits = derivedId('prefix', id);
  return `${digits.slice(0, 2)}/${digits.slice(2)}`;
}
