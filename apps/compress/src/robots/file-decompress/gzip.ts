import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import type { Archive, Bytes, Entry } from './archive.ts';
import { Budget } from './budget.ts';
import type { Source } from './source.ts';
import { isTarHeader, TAR_BLOCK_BYTES, tarEntries } from './tar.ts';

/** Room for an entry's headers, its longest path and its padding. */
const TAR_BYTES_PER_ENTRY = 16 * 1024;
/** Each piece is a trip to the thread pool, and zlib's own are a sixteenth of this. */
const CHUNK_BYTES = 256 * 1024;

/** A tar archive if that is what it holds, whatever its name, and otherwise one file. */
export async function* readGzip({ source, limits }: Archive): AsyncGenerator<Entry> {
  if (isTarHeader(await firstBlock(gunzip(source)))) {
    // Padding without end expands as a file does, and no entry would count it.
    const budget = new Budget(limits, limits.maxArchiveEntries * TAR_BYTES_PER_ENTRY);
    yield* tarEntries(budget.counted(gunzip(source)));
    return;
  }
  const { name, basename, ext } = source.file;
  const path = (ext === 'gz' ? basename : name).replace(/[/\\]/g, '_');
  yield { kind: 'file', path, content: gunzip(source) };
}

async function* gunzip(source: Source): Bytes {
  // A failure on either side comes out of the last stream.
  yield* pipeline(source.stream(), createGunzip({ chunkSize: CHUNK_BYTES }), () => undefined);
}

async function firstBlock(bytes: Bytes): Promise<Buffer> {
  let head = Buffer.alloc(0);
  for await (const chunk of bytes) {
    head = Buffer.concat([head, chunk]);
    if (head.length >= TAR_BLOCK_BYTES) break;
  }
  return head;
}
