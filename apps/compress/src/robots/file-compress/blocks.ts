import type { InputFile } from '@millrace/worker';
import { pMapIterable } from 'p-map';

/** Large enough that the cost of each read and each zlib call vanishes, and little to hold. */
export const BLOCK_BYTES = 1024 * 1024;
const READS_AHEAD = 8;

export interface Block {
  bytes: Buffer;
  /** Whether it ends its file. */
  last: boolean;
}

interface Span {
  file: InputFile;
  start: number;
  length: number;
}

/**
 * The blocks of all files in order, at least one for each file. Reads run ahead across files, and
 * each is complete in itself, so a consumer that stops leaves nothing open.
 */
export async function* readBlocks(
  files: readonly InputFile[],
  signal: AbortSignal,
): AsyncGenerator<Block, void> {
  const read = (span: Span): Promise<Block> => {
    signal.throwIfAborted();
    return readSpan(span);
  };
  yield* pMapIterable(spansOf(files), read, { concurrency: READS_AHEAD });
}

/** Takes one file's blocks from those of many, and leaves the rest to be read. */
export async function* takeFile<T extends Block>(blocks: AsyncIterator<T>): AsyncGenerator<T> {
  for (let next = await blocks.next(); !next.done; next = await blocks.next()) {
    yield next.value;
    if (next.value.last) return;
  }
  throw new Error('The blocks ended before the file did');
}

export async function* bytesOf(blocks: AsyncIterable<Block>): AsyncGenerator<Buffer> {
  for await (const { bytes } of blocks) yield bytes;
}

/** Regroups chunks of any size as the blocks of one file. */
export async function* toBlocks(chunks: AsyncIterable<Buffer>): AsyncGenerator<Block, void> {
  const gathered: Buffer[] = [];
  let length = 0;
  const takeGathered = (last: boolean): Block => {
    length = 0;
    return { bytes: Buffer.concat(gathered.splice(0)), last };
  };
  for await (const chunk of chunks) {
    if (chunk.length >= BLOCK_BYTES) {
      // It is a block already, and is not copied.
      if (length > 0) yield takeGathered(false);
      yield { bytes: chunk, last: false };
    } else {
      gathered.push(chunk);
      length += chunk.length;
      if (length >= BLOCK_BYTES) yield takeGathered(false);
    }
  }
  yield takeGathered(true);
}

function* spansOf(files: readonly InputFile[]): Generator<Span> {
  for (const file of files) {
    for (let start = 0; start === 0 || start < file.size; start += BLOCK_BYTES) {
      yield { file, start, length: Math.min(BLOCK_BYTES, file.size - start) };
    }
  }
}

async function readSpan({ file, start, length }: Span): Promise<Block> {
  const bytes = length > 0 ? await file.bytes({ start, end: start + length - 1 }) : Buffer.alloc(0);
  if (bytes.length !== length) {
    throw new Error(`Storage holds less of "${file.name}" than its ${file.size} bytes`);
  }
  return { bytes, last: start + length === file.size };
}
