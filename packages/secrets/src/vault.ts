import { randomBytes } from 'node:crypto';
import { decrypt, encrypt, NONCE_BYTES } from './cipher.ts';
import { deriveKey } from './derive-key.ts';

const FORMAT = 'v1.';

/** Encrypts what must not be stored in clear. */
export class Vault {
  private readonly key: Buffer;

  constructor(masterKey: string) {
    this.key = deriveKey(masterKey, 'vault');
  }

  seal(secret: string): string {
    return FORMAT + encrypt(this.key, randomBytes(NONCE_BYTES), secret);
  }

  open(sealed: string): string {
    const secret = sealed.startsWith(FORMAT) ? decrypt(this.key, sealed.slice(FORMAT.length)) : null;
    if (secret !== null) return secret;
    throw new Error('A secret would not decrypt. All services need the same MILLRACE_MASTER_KEY.');
  }
}
