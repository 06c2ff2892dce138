import { toBlocks } from '../blocks.ts';
import { extendCrc } from './crc.ts';
import { deflateInParallel } from './parallel-deflate.ts';

/** RFC 1952: the magic number, deflate, no flags, no time, no hints, Unix. */
const HEADER = Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3]);

export async function* gzip(chunks: AsyncIterable<Buffer>, level: number): AsyncGenerator<Buffer> {
  yield HEADER;
  let crc = 0;
  let size = 0;
  for await (const { bytes, deflated } of deflateInParallel(toBlocks(chunks), level)) {
    crc = extendCrc(crc, bytes);
    size += bytes.length;
    yield* deflated;
  }
  const trailer = Buffer.alloc(8);
  trailer.writeUInt32LE(crc, 0);
  trailer.writeUInt32LE(size % 2 ** 32, 4);
  yield trailer;
}
