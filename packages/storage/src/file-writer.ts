import { closeSync, constants, mkdirSync, openSync, statfsSync, writeSync } from 'node:fs';
import { mkdir, open, type FileHandle } from 'node:fs/promises';
import { dirname } from 'node:path';
import { DiskFullError } from './disk-full.ts';
import type { DiskOptions } from './disk-storage.ts';
import type { Content } from './storage.ts';

/** Each read or write is a trip to the thread pool, so large ones cost less for each byte. */
export const BLOCK_BYTES = 1024 * 1024;
/** Up to this size, the system calls block for less time than their trips to the pool would take. */
export const SMALL_BYTES = 64 * 1024;

const FLAGS = constants.O_WRONLY | constants.O_CREAT;

/** Writes one file from a position on, gathering the next block while the previous one is being written. */
export class FileWriter {
  private file: FileHandle | undefined;
  private writing: Promise<void> = Promise.resolve();
  private block: Uint8Array[] = [];
  private blockBytes = 0;

  constructor(
    private readonly path: string,
    private readonly options: DiskOptions,
    private position = 0,
  ) {}

  async addAll(content: Content): Promise<void> {
    for await (const chunk of content instanceof Uint8Array ? [content] : content) {
      this.block.push(chunk);
      this.blockBytes += chunk.length;
      if (this.blockBytes > (this.file ? BLOCK_BYTES : SMALL_BYTES)) await this.startBlock();
    }
  }

  async finish(): Promise<void> {
    if (!this.file && !this.options.sync) {
      mkdirSync(dirname(this.path), { recursive: true });
      this.checkRoom();
      writeNow(this.path, Buffer.concat(this.block), this.position);
      return;
    }
    const file = await this.startBlock();
    await this.writing;
    if (this.options.sync) await Promise.all([file.datasync(), syncFolder(dirname(this.path))]);
    await file.close();
  }

  async close(): Promise<void> {
    await this.file?.close().catch(() => undefined);
  }

  private checkRoom(): void {
    const { reserveBytes = 0 } = this.options;
    const { bavail, bsize, blocks } = statfsSync(dirname(this.path));
    // Some network file systems state no size at all.
    if (blocks > 0 && bavail * bsize - this.blockBytes < reserveBytes) throw new DiskFullError();
  }

  private async startBlock(): Promise<FileHandle> {
    if (!this.file) await mkdir(dirname(this.path), { recursive: true });
    this.file ??= await open(this.path, FLAGS);
    await this.writing;
    this.checkRoom();
    this.writing = writeAll(this.file, this.block, this.blockBytes, this.position);
    this.position += this.blockBytes;
    // Its failure is thrown at the next await; until then it must not count as unhandled.
    this.writing.catch(() => undefined);
    this.block = [];
    this.blockBytes = 0;
    return this.file;
  }
}

async function writeAll(
  file: FileHandle,
  block: Uint8Array[],
  bytes: number,
  position: number,
): Promise<void> {
  const { bytesWritten } = await file.writev(block, position);
  if (bytesWritten === bytes) return;
  // A filling disk takes a part without an error. Writing the rest raises it.
  const rest = Buffer.concat(block).subarray(bytesWritten);
  await writeAll(file, [rest], rest.length, position + bytesWritten);
}

function writeNow(path: string, bytes: Buffer, position: number): void {
  const descriptor = openSync(path, FLAGS);
  try {
    for (let done = 0; done < bytes.length;) {
      done += writeSync(descriptor, bytes, done, bytes.length - done, position + done);
    }
  } finally {
    closeSync(descriptor);
  }
}

async function syncFolder(path: string): Promise<void> {
  const folder = await open(path);
  await folder.sync().finally(() => folder.close());
}
