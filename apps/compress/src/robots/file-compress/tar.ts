import { pack, type Pack } from 'tar-stream';
import { readBlocks, takeFile, type Block } from './blocks.ts';
import { ENTRY_MODE, type Entry } from './entry.ts';

type Sink = ReturnType<Pack['entry']>;

export async function* tar(entries: readonly Entry[], signal: AbortSignal): AsyncGenerator<Buffer> {
  const archive = pack();
  // A consumer that stops destroys the archive, which fails the entry that is being written.
  fill(archive, entries, signal).catch((error: unknown) => {
    archive.destroy(error as Error);
  });
  yield* archive as AsyncIterable<Buffer>;
}

async function fill(archive: Pack, entries: readonly Entry[], signal: AbortSignal): Promise<void> {
  const files = entries.map(({ file }) => file);
  const blocks = readBlocks(files, signal);
  try {
    for (const { path, file } of entries) {
      const mtime = new Date(file.storedAt);
      const sink = archive.entry({ name: path, size: file.size, mode: ENTRY_MODE, mtime });
      // tar-stream queues whatever it is given, so waiting for each entry is what bounds the memory.
      await Promise.all([closingOf(sink), copy(takeFile(blocks), sink)]);
    }
    archive.finalize();
  } finally {
    await blocks.return();
  }
}

function closingOf(sink: Sink): Promise<void> {
  return new Promise((resolve, reject) => sink.on('close', resolve).on('error', reject));
}

/** Setting up a `pipeline` would cost a small file several times what the rest of its work does. */
async function copy(blocks: AsyncIterable<Block>, sink: Sink): Promise<void> {
  for await (const { bytes } of blocks) {
    if (!sink.write(bytes)) await new Promise<void>((resolve) => sink.once('drain', resolve));
  }
  sink.end(null);
}
