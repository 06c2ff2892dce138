import { closeSync, createReadStream, openSync, readSync } from 'node:fs';
import * as fs from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { BLOCK_BYTES, FileWriter, SMALL_BYTES } from './file-writer.ts';
import { checkedKey, isKey } from './key.ts';
import type { ByteRange, Content, Folder, Storage } from './storage.ts';

export interface DiskOptions {
  /** Whether a write waits until the bytes would survive a power cut. */
  sync: boolean;
  /** Free space that writes leave alone. A NATS server that finds its disk full stops for good. */
  reserveBytes?: number;
}

export class DiskStorage implements Storage {
  constructor(
    private readonly root: string,
    private readonly options: DiskOptions = { sync: false },
  ) {}

  async write(key: string, content: Content): Promise<void> {
    const writer = new FileWriter(this.pathOf(key), this.options);
    try {
      await writer.addAll(content);
      await writer.finish();
    } catch (error) {
      await writer.close();
      await this.remove(key);
      throw error;
    }
  }

  async append(key: string, content: Content, offset: number): Promise<void> {
    const writer = new FileWriter(this.pathOf(key), this.options, offset);
    await writer.addAll(content).finally(() => writer.finish().finally(() => writer.close()));
  }

  /** A hard link, which copies nothing, where the file system has them. */
  async copy(from: string, to: string): Promise<boolean> {
    const [source, target] = [this.pathOf(from), this.pathOf(to)];
    await fs.mkdir(dirname(target), { recursive: true });
    const copying = fs.link(source, target).catch(() => fs.copyFile(source, target));
    return (await unlessMissing(copying.then(() => true))) ?? false;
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

  localPath(key: string): string {
    return this.pathOf(key);
  }

  async remove(key: string): Promise<void> {
    await fs.rm(this.pathOf(key), { force: true });
  }

  async *folders(area: string): AsyncIterable<Folder> {
    const entries = await unlessMissing(fs.opendir(this.pathOf(area)));
    for await (const entry of entries ?? []) {
      if (!entry.isDirectory() || !isKey(entry.name)) continue;
      const stats = await unlessMissing(fs.stat(this.pathOf(`${area}/${entry.name}`)));
      if (stats) yield { name: entry.name, modifiedAt: stats.mtimeMs };
    }
  }

  async removeFolder(area: string, folder: string): Promise<void> {
    await fs.rm(this.pathOf(`${area}/${folder}`), { recursive: true, force: true });
  }

  private pathOf(key: string): string {
    return join(this.root, checkedKey(key));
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

async function unlessMissing<T>(operation: Promise<T>): Promise<T | undefined> {
  try {
    return await operation;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}
