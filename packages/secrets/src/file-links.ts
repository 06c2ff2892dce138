import { createHmac } from 'node:crypto';
import {
  describeFile,
  slugOf,
  type FileObject,
  type FileRecord,
  type Remote,
} from '@millrace/assembly';
import { decrypt, encrypt, NONCE_BYTES } from './cipher.ts';
import { deriveKey } from './derive-key.ts';

export interface LinkTarget {
  storageKey: string;
  mime: string;
  /** Epoch milliseconds. */
  expiresAt: number;
  /** Of a stub, whose bytes are fetched from their origin. */
  stub?: { size: number; remote: Remote };
}

/** Long enough to tell files apart, short enough for proxies and database columns. */
const MAX_NAME_LENGTH = 100;

/**
 * Temporary URLs. Each holds its target, encrypted: serving one needs no look-up, and it doesn't
 * give away the assembly's id, which would open every other file of that assembly.
 */
export class FileLinks {
  private readonly key: Buffer;
  private readonly nonceKey: Buffer;

  constructor(
    masterKey: string,
    private readonly retentionMs: number,
  ) {
    this.key = deriveKey(masterKey, 'file links');
    this.nonceKey = deriveKey(masterKey, 'file link nonces');
  }

  describe(publicUrl: string, file: FileRecord): FileObject {
    return describeFile(file, this.urlOf(publicUrl, file), publicUrl);
  }

  urlOf(publicUrl: string, file: FileRecord): string {
    const expiry = (file.storedAt + this.retentionMs).toString(36);
    const { storageKey, mime, size, remote } = file;
    const stub = remote ? `\n${JSON.stringify({ size, remote })}` : '';
    const target = `${storageKey} ${expiry} ${mime ?? 'application/octet-stream'}${stub}`;
    // A nonce made from the text gives a file the same URL on every read.
    const nonce = createHmac('sha256', this.nonceKey).update(target).digest();
    const token = encrypt(this.key, nonce.subarray(0, NONCE_BYTES), target).toString('base64url');
    const name = slugOf(file.name).slice(-MAX_NAME_LENGTH).replace(/^\.*$/, 'file');
    return `${publicUrl}/files/${token}/${name}`;
  }

  /** Null unless we made the token. */
  read(token: string): LinkTarget | null {
    const [file, stub] = decrypt(this.key, Buffer.from(token, 'base64url'))?.split('\n') ?? [];
    const [storageKey, expiry, ...mime] = file?.split(' ') ?? [];
    if (!storageKey || !expiry) return null;
    return {
      storageKey,
      mime: mime.join(' '),
      expiresAt: parseInt(expiry, 36),
      ...(stub && { stub: JSON.parse(stub) as LinkTarget['stub'] }),
    };
  }
}
