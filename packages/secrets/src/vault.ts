import { randomBytes } from 'node:crypto';
import { decrypt, encrypt, NONCE_BYTES } from './cipher.ts';
import { deriveKey } from './derive-key.ts';

/** Random nonces are safe for 2^32 messages under one key, so each process draws keys of its own. */
const SALT_BYTES = 8;
const SEALS_PER_KEY = 2 ** 30;
const REMEMBERED_KEYS = 1000;

/** Encrypts what must not be stored, or handed out, in clear. */
export class Vault {
  private readonly keys = new Map<string, Buffer>();
  private salt = randomBytes(SALT_BYTES);
  private seals = 0;

  /** What is sealed for one `purpose` opens for no other. */
  constructor(
    private readonly masterKey: string,
    private readonly purpose: string,
  ) {}

  seal(text: string): Buffer {
    if (++this.seals % SEALS_PER_KEY === 0) this.salt = randomBytes(SALT_BYTES);
    // With a key that only this object seals with, a counter is a safe nonce.
    const nonce = Buffer.alloc(NONCE_BYTES);
    nonce.writeUInt32BE(this.seals % SEALS_PER_KEY);
    return Buffer.concat([this.salt, encrypt(this.keyFor(this.salt), nonce, text)]);
  }

  /** Null if it was changed, or sealed under another master key. */
  open(sealed: Uint8Array): string | null {
    return decrypt(this.keyFor(sealed.subarray(0, SALT_BYTES)), sealed.subarray(SALT_BYTES));
  }

  private keyFor(salt: Uint8Array): Buffer {
    const name = Buffer.from(salt).toString('hex');
    if (this.keys.size > REMEMBERED_KEYS) this.keys.clear();
    const key = this.keys.get(name) ?? deriveKey(this.masterKey, `${this.purpose} ${name}`);
    this.keys.set(name, key);
    return key;
  }
}
