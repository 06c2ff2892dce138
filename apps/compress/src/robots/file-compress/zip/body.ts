import type { InputFile } from '@millrace/worker';
import { bytesOf, readBlocks } from '../blocks.ts';
import { extendCrc } from '../deflate/crc.ts';
import type { DeflatedBlock } from '../deflate/parallel-deflate.ts';
import { totalLength } from './fields.ts';
import { DEFLATED, STORED, type Method, type Totals } from './records.ts';

/** A file up to this size is held in memory until we know whether it shrank. */
export const MAX_HELD_BYTES = 16 * 1024 * 1024;

/** An entry's data before encryption. */
export interface Body {
  method: Method;
  chunks: Iterable<Buffer> | AsyncIterable<Buffer>;
  /** Whether `totals` is complete only when `chunks` has been read. */
  streamed: boolean;
  totals: Totals;
}

export async function bodyOf(
  file: InputFile,
  blocks: AsyncIterable<DeflatedBlock>,
  level: number,
  signal: AbortSignal,
): Promise<Body> {
  if (file.size <= MAX_HELD_BYTES) return heldBody(blocks);
  return level === 0 ? storedBody(file, blocks, signal) : deflatedBody(blocks);
}

async function heldBody(blocks: AsyncIterable<DeflatedBlock>): Promise<Body> {
  const stored: Buffer[] = [];
  const deflated: Buffer[] = [];
  let crc = 0;
  for await (const block of blocks) {
    stored.push(block.bytes);
    deflated.push(...block.deflated);
    crc = extendCrc(crc, block.bytes);
  }
  const shrank = totalLength(deflated) < totalLength(stored);
  const chunks = shrank ? deflated : stored;
  const totals = { crc, packedSize: totalLength(chunks) };
  return { method: shrank ? DEFLATED : STORED, chunks, streamed: false, totals };
}

/**
 * Reads the file twice. Stored data doesn't mark its own end, so readers that stream, such as
 * Java's, refuse it unless the header before it is complete.
 */
async function storedBody(
  file: InputFile,
  blocks: AsyncIterable<DeflatedBlock>,
  signal: AbortSignal,
): Promise<Body> {
  let crc = 0;
  for await (const { bytes } of readBlocks([file], signal)) crc = extendCrc(crc, bytes);
  const totals = { crc, packedSize: file.size };
  return { method: STORED, chunks: bytesOf(blocks), streamed: false, totals };
}

/** Where such a file doesn't shrink, it is stored inside the deflate stream, for 0.01% more. */
function deflatedBody(blocks: AsyncIterable<DeflatedBlock>): Body {
  const totals = { crc: 0, packedSize: 0 };
  async function* chunks(): AsyncGenerator<Buffer> {
    for await (const { bytes, deflated } of blocks) {
      totals.crc = extendCrc(totals.crc, bytes);
      totals.packedSize += totalLength(deflated);
      yield* deflated;
    }
  }
  return { method: DEFLATED, chunks: chunks(), streamed: true, totals };
}
