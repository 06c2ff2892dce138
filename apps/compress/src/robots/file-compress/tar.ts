import { once } from 'node:events';
import type { Stats } from 'node:fs';
import { PassThrough } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { TarArchive } from 'archiver';
import { BLOCK_BYTES, bytesOf, readBlocks, takeFile, type Block } from './blocks.ts';
import { ENTRY_MODE, type Entry } from './entry.ts';

export async function* tar(entries: readonly Entry[], signal: AbortSignal): AsyncGenerator<Buffer> {
  const archive = new TarArchive();
  // Destroying `archive` mid-entry raises errors inside archiver that no one can catch. It holds
  // only memory, so it is left to the garbage collector, and this stream fails in its place.
  const output = archive.pipe(new PassThrough());
  const fail = (error: unknown): void => {
    output.destroy((signal.aborted ? signal.reason : error) as Error);
  };
  const abandoned = new AbortController();
  archive.on('error', fail);
  appendAll(archive, entries, AbortSignal.any([signal, abandoned.signal])).catch(fail);
  try {
    yield* output;
  } finally {
    abandoned.abort();
  }
}

async function appendAll(
  archive: TarArchive,
  entries: readonly Entry[],
  signal: AbortSignal,
): Promise<void> {
  const files = entries.map(({ file }) => file);
  const blocks = readBlocks(files, signal);
  try {
    for (const entry of entries) {
      // archiver queues whatever it is given, so waiting for each entry is what bounds the memory.
      await Promise.all([
        once(archive, 'entry', { signal }),
        append(archive, entry, takeFile(blocks), signal),
      ]);
    }
    await archive.finalize();
  } finally {
    await blocks.return();
  }
}

async function append(
  archive: TarArchive,
  { path, file }: Entry,
  blocks: AsyncIterable<Block>,
  signal: AbortSignal,
): Promise<void> {
  const header = { name: path, mode: ENTRY_MODE, date: new Date(file.storedAt) };
  // Setting up streams would cost a small file several times what the rest of its work does.
  if (file.size <= BLOCK_BYTES) {
    for await (const { bytes } of blocks) archive.append(bytes, header);
    return;
  }
  const body = new PassThrough();
  // Without `stats`, archiver collects a stream in memory to learn its size.
  const stats: Partial<Stats> = { size: file.size };
  archive.append(body, { ...header, stats: stats as Stats });
  await pipeline(bytesOf(blocks), body, { signal });
}
