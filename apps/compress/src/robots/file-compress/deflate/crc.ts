import { crc32 } from 'node:zlib';

/** An empty buffer can reach zlib as a null pointer, for which it returns 0 and not `crc`. */
export function extendCrc(crc: number, bytes: Buffer): number {
  return bytes.length > 0 ? crc32(bytes, crc) : crc;
}
