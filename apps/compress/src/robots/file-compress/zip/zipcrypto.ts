import { randomBytes } from 'node:crypto';
import type { Cipher } from './cipher.ts';

const HEADER_BYTES = 12;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0xedb88320 : crc >>> 1;
  return crc;
});

/** PKWARE's traditional cipher: APPNOTE.TXT, 6.1. */
export function zipCryptoCipher(password: string): Cipher {
  const keys = Int32Array.of(0x12345678, 0x23456789, 0x34567890);
  // The keys follow the plain text alone, so encrypting the password is how they take it in.
  encrypt(keys, Buffer.from(password));
  return {
    overhead: HEADER_BYTES,
    open(passwordCheckByte) {
      const header = randomBytes(HEADER_BYTES);
      header.writeUInt8(passwordCheckByte, HEADER_BYTES - 1);
      return encrypt(keys, header);
    },
    encrypt: (chunk) => encrypt(keys, chunk),
    close: () => Buffer.alloc(0),
  };
}

/** Advances `keys`. */
function encrypt(keys: Int32Array, plain: Buffer): Buffer {
  const encrypted = Buffer.allocUnsafe(plain.length);
  let key0 = keys[0] ?? 0;
  let key1 = keys[1] ?? 0;
  let key2 = keys[2] ?? 0;
  for (let at = 0; at < plain.length; at++) {
    const byte = plain[at] ?? 0;
    const seed = key2 | 2;
    encrypted[at] = byte ^ (Math.imul(seed, seed ^ 1) >>> 8);
    key0 = crcStep(key0, byte);
    key1 = (Math.imul(key1 + (key0 & 0xff), 134775813) + 1) | 0;
    key2 = crcStep(key2, key1 >>> 24);
  }
  keys.set([key0, key1, key2]);
  return encrypted;
}

function crcStep(crc: number, byte: number): number {
  return (crc >>> 8) ^ (CRC_TABLE[(crc ^ byte) & 0xff] ?? 0);
}
