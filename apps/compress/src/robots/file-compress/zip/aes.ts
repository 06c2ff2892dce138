import { createCipheriv, createHmac, pbkdf2, randomBytes } from 'node:crypto';
import { promisify } from 'node:util';
import type { Cipher } from './cipher.ts';

const deriveKeys = promisify(pbkdf2);

// WinZip's AE-2 format fixes all of these.
const SALT_BYTES = 16;
const KEY_BYTES = 32;
const VERIFIER_BYTES = 2;
const MAC_BYTES = 10;
const ITERATIONS = 1000;
const AES_BLOCK_BYTES = 16;

/** AES-256 in counter mode, authenticated with HMAC-SHA1, under keys of the entry's own. */
export async function aesCipher(password: string): Promise<Cipher> {
  const salt = randomBytes(SALT_BYTES);
  const keys = await deriveKeys(password, salt, ITERATIONS, 2 * KEY_BYTES + VERIFIER_BYTES, 'sha1');
  // WinZip counts in little-endian and OpenSSL's CTR mode in big-endian, so we feed the counters.
  const aes = createCipheriv('aes-256-ecb', keys.subarray(0, KEY_BYTES), null);
  const mac = createHmac('sha1', keys.subarray(KEY_BYTES, 2 * KEY_BYTES));
  let position = 0;
  return {
    overhead: SALT_BYTES + VERIFIER_BYTES + MAC_BYTES,
    open: () => Buffer.concat([salt, keys.subarray(2 * KEY_BYTES)]),
    encrypt(chunk) {
      const skip = position % AES_BLOCK_BYTES;
      const keystream = aes.update(countersFor(position, position + chunk.length));
      const encrypted = xorInto(keystream.subarray(skip, skip + chunk.length), chunk);
      position += chunk.length;
      mac.update(encrypted);
      return encrypted;
    },
    close: () => mac.digest().subarray(0, MAC_BYTES),
  };
}

/** The counter blocks, numbered from 1, that cover the bytes from `start` up to `end`. */
function countersFor(start: number, end: number): DataView {
  const first = Math.floor(start / AES_BLOCK_BYTES);
  const count = Math.ceil(end / AES_BLOCK_BYTES) - first;
  const counters = new DataView(new ArrayBuffer(count * AES_BLOCK_BYTES));
  for (let index = 0; index < count; index++) {
    const counter = first + index + 1;
    // `setUint32` keeps the low 32 bits of the whole part.
    counters.setUint32(index * AES_BLOCK_BYTES, counter, true);
    counters.setUint32(index * AES_BLOCK_BYTES + 4, counter / 2 ** 32, true);
  }
  return counters;
}

function xorInto(target: Buffer, source: Buffer): Buffer {
  const { length } = source;
  const to = new DataView(target.buffer, target.byteOffset, length);
  const from = new DataView(source.buffer, source.byteOffset, length);
  let at = 0;
  for (; at + 4 <= length; at += 4) {
    to.setInt32(at, to.getInt32(at, true) ^ from.getInt32(at, true), true);
  }
  for (; at < length; at++) to.setUint8(at, to.getUint8(at) ^ from.getUint8(at));
  return target;
}
