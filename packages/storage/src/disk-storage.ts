import { closeSync, createReadStream, openSync, readSync } from 'node:fs';
import * as fs from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import type { ByteRange, Content, Folder, Storage } from './storage.ts';

/** Each read or write is a trip to the thread pool, so large ones cost less for each byte. */
const BLOCK_BYTES = 1024 * 1024;
/** Up to this size, the system calls block for less time than their trips to the pool would take. */
const SMALL_BYTES = 64 * 1024;
const KEY_PATTERN = /^[\w-]+(\/[\w-]+)*$/;

export interface DiskOptions {
  /** Whether a write waits until the bytes would survive a power cut. */
  sync: boolean;
}

export class DiskStorage implements Storage {
  constructor(
    private readonly root: string,
    private readonly options: DiskOptions = { sync: false },
  ) {}

  async write(key: string, content: Content): Promise<void> {
    const path = this.pathOf(key);
    const file = await createFile(path);
    try {
      await (content instanceof Uint8Array ? file.writeFile(content) : writeBlocks(file, content));
      if (this.options.sync) await Promise.all([file.datasync(), syncFolder(dirname(path))]);
    } catch (error) {
      await this.remove(key);
      throw error;
    } finally {
      await file.close();
    }
  }

  stream(key: string, range?: ByteRange): Readable {
    return createReadStream(this.pathOf(key), { ...range, highWaterMark: BLOCK_BYTES });
  }

  async bytes(key: string, range?: ByteRange): Promise<Buffer> {
    if (!range) return fs.readFile(this.pathOf(key));
    const buffer = Buffer.allocUnsafe(range.end - range.start + 1);
    if (buffer.length <= SMALL_BYTES) return readNow(this.pathOf(key), buffer, range.start);
    const file = await fs.open(this.pathOf(key));
    try {
      const { bytesRead } = await file.read(buffer, 0, buffer.length, range.start);
      return buffer.subarray(0, bytesRead);
    } finally {
      await file.close();
    }
  }

  async size(key: string): Promise<number | null> {
    return (await unlessMissing(fs.stat(this.pathOf(key))))?.size ?? null;
  }

  localPath(key: string): Promise<string> {
    return Promise.resolve(this.pathOf(key));
  }

  async remove(key: string): Promise<void> {
    await fs.rm(this.pathOf(key), { force: true });
  }

  async *folders(area: string): AsyncIterable<Folder> {
    const entries = await unlessMissing(fs.opendir(this.pathOf(area)));
    for await (const entry of entries ?? []) {
      if (!entry.isDirectory() || !KEY_PATTERN.test(entry.name)) continue;
      const stats = await unlessMissing(fs.stat(this.pathOf(`${area}/${entry.name}`)));
      if (stats) yield { name: entry.name, modifiedAt: stats.mtimeMs };
    }
  }

  async removeFolder(area: string, folder: string): Promise<void> {
    await fs.rm(this.pathOf(`${area}/${folder}`), { recursive: true, force: true });
  }

  private pathOf(key: string): string {
    if (!KEY_PATTERN.test(key)) throw new Error(`Not a storage key: ${JSON.stringify(key)}`);
    return join(this.root, key);
  }
}

function readNow(path: string, buffer: Buffer, position: number): Buffer {
  const descriptor = openSync(path, 'r');
  try {
    return buffer.subarray(0, readSync(descriptor, buffer, 0, buffer.length, position));
  } finally {
    closeSync(descriptor);
  }
}

async function createFile(path: string): Promise<fs.FileHandle> {
  await fs.mkdir(dirname(path), { recursive: true });
  return fs.open(path, 'w');
}

/** Gathers the next block while the previous one is being written. */
async function writeBlocks(file: fs.FileHandle, chunks: AsyncIterable<Uint8Array>): Promise<void> {
  let writing: Promise<void> = Promise.resolve();
  let block: Uint8Array[] = [];
  let blockBytes = 0;
  for await (const chunk of chunks) {
    block.push(chunk);
    blockBytes += chunk.length;
    if (blockBytes < BLOCK_BYTES) continue;
    await writing;
    writing = writeAll(file, block, blockBytes);
    // Its failure is thrown at the next await; until then it must not count as unhandled.
    writing.catch(() => undefined);
    block = [];
    blockBytes = 0;
  }
  await writing;
  if (blockBytes > 0) await writeAll(file, block, blockBytes);
}

async function writeAll(file: fs.FileHandle, block: Uint8Array[], bytes: number): Promise<void> {
  const { bytesWritten } = await file.writev(block);
  // A filling disk takes a part without an error. Writing the rest raises it.
  if (bytesWritten < bytes) await file.writeFile(Buffer.concat(block).subarray(bytesWritten));
}

async function syncFolder(path: string): Promise<void> {
  const folder = await fs.open(path);
  await folder.sync().finally(() => folder.close());
}

async function unlessMissing<T>(operation: Promise<T>): Promise<T | undefined> {
  try {
    return await operation;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}
