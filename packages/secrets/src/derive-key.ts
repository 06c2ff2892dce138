import { hkdfSync } from 'node:crypto';

/** Each purpose has a key of its own, so that what is made for one is worthless for another. */
export function deriveKey(masterKey: string, purpose: string): Buffer {
  return Buffer.from(hkdfSync('sha256', masterKey, 'millrace', purpose, 32));
}
