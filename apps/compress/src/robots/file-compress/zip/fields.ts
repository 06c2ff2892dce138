/** An unsigned little-endian integer. */
export interface Field {
  bytes: 1 | 2 | 4 | 8;
  value: number;
}

export const u8 = (value: number): Field => ({ bytes: 1, value });
export const u16 = (value: number): Field => ({ bytes: 2, value });
export const u32 = (value: number): Field => ({ bytes: 4, value });
export const u64 = (value: number): Field => ({ bytes: 8, value });

/** Throws where a value doesn't fit its field. */
export function record(fields: readonly Field[], ...tails: readonly Buffer[]): Buffer {
  const fieldBytes = fields.reduce((sum, { bytes }) => sum + bytes, 0);
  const buffer = Buffer.allocUnsafe(fieldBytes + totalLength(tails));
  let at = 0;
  for (const { bytes, value } of fields) {
    at =
      bytes === 8
        ? buffer.writeBigUInt64LE(BigInt(value), at)
        : buffer.writeUIntLE(value, at, bytes);
  }
  for (const tail of tails) at += tail.copy(buffer, at);
  return buffer;
}

export function totalLength(buffers: readonly Buffer[]): number {
  return buffers.reduce((sum, { length }) => sum + length, 0);
}
