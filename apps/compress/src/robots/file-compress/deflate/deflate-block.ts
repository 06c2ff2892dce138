import { promisify } from 'node:util';
import { constants, deflateRaw, deflateRawSync, type ZlibOptions } from 'node:zlib';
import type { Block } from '../blocks.ts';
import { estimateRedundancy } from './redundancy.ts';

const deflateOnPool = promisify(deflateRaw);

/** Up to this size, deflating takes the main thread less time than a trip to the pool does. */
const INLINE_BYTES = 2 * 1024;
/** Below this size a sample says too little. */
const MIN_SAMPLED_BYTES = 64 * 1024;
const MIN_REPEATED_SHARE = 0.01;
/**
 * A gain under 1%, as from most video, isn't worth its time. Huffman codes and their tables use up
 * about 0.6% of what the skew promises.
 */
const MIN_SKEWED_SHARE = 0.016;
const MAX_STORED_BYTES = 0xffff;

/**
 * A block's part of a raw deflate stream. Each part ends on a byte boundary, so parts that were made
 * apart can be joined. `window` is what precedes the block in its file.
 */
export async function deflateBlock(
  block: Block,
  window: Buffer | undefined,
  level: number,
): Promise<Buffer[]> {
  const { bytes, last } = block;
  const strategy = strategyFor(bytes, level);
  if (strategy === null) return storedParts(block);
  const options: ZlibOptions = {
    level,
    strategy,
    dictionary: window,
    finishFlush: last ? constants.Z_FINISH : constants.Z_SYNC_FLUSH,
    // zlib returns to the main thread whenever this much output is ready.
    chunkSize: Math.max(bytes.length, constants.Z_MIN_CHUNK),
  };
  const deflated =
    bytes.length <= INLINE_BYTES
      ? deflateRawSync(bytes, options)
      : await deflateOnPool(bytes, options);
  if (deflated.length >= bytes.length) return storedParts(block);
  // As a view, even a few bytes would keep all of zlib's output buffer alive.
  return [deflated.buffer.byteLength > 2 * deflated.length ? Buffer.from(deflated) : deflated];
}

/**
 * Null where deflating isn't worth it. Photos and video cost zlib as much time as text does, nearly
 * all of it in a search for repeats that they don't have.
 */
function strategyFor(bytes: Buffer, level: number): number | null {
  if (level === constants.Z_NO_COMPRESSION || bytes.length === 0) return null;
  if (level === constants.Z_BEST_COMPRESSION || bytes.length < MIN_SAMPLED_BYTES) {
    return constants.Z_DEFAULT_STRATEGY;
  }
  const { repeated, skewed } = estimateRedundancy(bytes);
  if (repeated >= MIN_REPEATED_SHARE) return constants.Z_DEFAULT_STRATEGY;
  return skewed >= MIN_SKEWED_SHARE ? constants.Z_HUFFMAN_ONLY : null;
}

/** RFC 1951, 3.2.4. zlib's level 0 does the same, but copies every byte. */
function storedParts({ bytes, last }: Block): Buffer[] {
  const parts: Buffer[] = [];
  for (let start = 0; start === 0 || start < bytes.length; start += MAX_STORED_BYTES) {
    const data = bytes.subarray(start, start + MAX_STORED_BYTES);
    const header = Buffer.allocUnsafe(5);
    header.writeUInt8(last && start + data.length === bytes.length ? 1 : 0, 0);
    header.writeUInt16LE(data.length, 1);
    header.writeUInt16LE(data.length ^ 0xffff, 3);
    parts.push(header, data);
  }
  return parts;
}
