import { pMapIterable } from 'p-map';
import type { Block } from '../blocks.ts';
import { POOL_TASKS } from '../thread-pool.ts';
import { deflateBlock } from './deflate-block.ts';
import { WINDOW_BYTES } from './redundancy.ts';

/** Finished blocks may wait behind a slow one, so that the cores don't. This bounds the memory. */
const BLOCKS_AHEAD = POOL_TASKS + 16;

export interface DeflatedBlock extends Block {
  deflated: Buffer[];
}

/**
 * Deflates many blocks at once, whichever files they belong to, and yields them in order. The
 * `deflated` parts of one file's blocks make one raw deflate stream.
 */
export async function* deflateInParallel(
  blocks: AsyncIterable<Block>,
  level: number,
): AsyncGenerator<DeflatedBlock, void> {
  yield* pMapIterable(
    withWindows(blocks),
    async ([block, window]) => ({ ...block, deflated: await deflateBlock(block, window, level) }),
    { concurrency: POOL_TASKS, backpressure: BLOCKS_AHEAD },
  );
}

async function* withWindows(
  blocks: AsyncIterable<Block>,
): AsyncGenerator<[Block, Buffer | undefined]> {
  let window: Buffer | undefined;
  for await (const block of blocks) {
    yield [block, window];
    window = block.last ? undefined : block.bytes.subarray(-WINDOW_BYTES);
  }
}
