import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { LRUCache } from 'lru-cache';

/** Small, since a segment should read little more than its share; read-ahead hides the round trips. */
export const BLOCK_BYTES = 256 * 1024;

const caches = new Map<string, BlockCache>();

interface Block {
  path: string;
  size: number;
}

/** Pieces of remote files on the local disk. Those that were used longest ago make room. */
export class BlockCache {
  private readonly blocks: LRUCache<string, Block>;
  private count = 0;

  constructor(
    private readonly folder: string,
    readonly maxBytes: number,
  ) {
    this.blocks = new LRUCache({
      maxSize: maxBytes,
      sizeCalculation: ({ size }) => size,
      dispose: ({ path }) => void rm(path, { force: true }).catch(() => undefined),
    });
  }

  /** One for all the services of this process, which takes its folder along when it exits. */
  static shared(scratchDir: string, maxBytes: number): BlockCache {
    const known = caches.get(scratchDir);
    if (known) return known;
    const folder = join(scratchDir, `blocks-${randomUUID()}`);
    const cache = new BlockCache(folder, maxBytes);
    caches.set(scratchDir, cache);
    process.once('exit', () => {
      rmSync(folder, { recursive: true, force: true });
    });
    return cache;
  }

  has(key: string): boolean {
    return this.blocks.has(key);
  }

  async get(key: string): Promise<Buffer | undefined> {
    const block = this.blocks.get(key);
    // The sweep of old scratch folders may have taken it.
    const bytes = block && (await readFile(block.path).catch(() => undefined));
    if (block && !bytes && this.blocks.peek(key) === block) this.blocks.delete(key);
    return bytes;
  }

  async put(key: string, bytes: Buffer): Promise<void> {
    const path = join(this.folder, String(this.count++));
    await mkdir(this.folder, { recursive: true });
    await writeFile(path, bytes);
    this.blocks.set(key, { path, size: bytes.length });
  }
}
