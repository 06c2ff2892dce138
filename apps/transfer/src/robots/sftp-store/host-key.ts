import { createHash } from 'node:crypto';

/** As `ssh-keygen -l` prints it. */
export function fingerprintOf(key: Buffer): string {
  return `SHA256:${createHash('sha256').update(key).digest('base64').replace(/=+$/, '')}`;
}

/** `pinned` holds fingerprints or public keys, bare or as `ssh-keyscan` and `.pub` files have them. */
export function isPinned(key: Buffer, pinned: string): boolean {
  const spellings = [fingerprintOf(key), key.toString('base64')];
  return pinned.split(/[\s,]+/).some((word) => spellings.includes(word));
}
