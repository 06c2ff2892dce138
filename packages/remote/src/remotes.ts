import type { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { AssemblyError } from '@millrace/assembly';
import type { Storage } from '@millrace/storage';
import { metrics } from '@millrace/telemetry';
import { BLOCK_BYTES, type BlockCache } from './block-cache.ts';
import { brokenOff, openOrigin, type Outbound } from './origin.ts';
import { RemoteFile } from './remote-file.ts';
import type { Stub } from './stub.ts';
import { WholeDownload } from './whole-download.ts';

const RETRY_PAUSES_MS = [100, 500];

/** What is on its way into each cache. Several services share one, and must not fetch twice. */
const arrivals = new WeakMap<BlockCache, Arrivals>();

interface Arrivals {
  blocks: Map<string, Promise<Buffer>>;
  downloads: Map<string, WholeDownload>;
}

/** Reads stubs through the block cache. Readers of one block share one request. */
export class Remotes {
  private readonly arriving: Arrivals;

  constructor(
    private readonly cache: BlockCache,
    private readonly outbound: Outbound,
  ) {
    this.arriving = arrivals.get(cache) ?? { blocks: new Map(), downloads: new Map() };
    arrivals.set(cache, this.arriving);
  }

  open(stub: Stub): RemoteFile {
    return new RemoteFile(stub.size, stub.remote.hasRanges, (index) =>
      this.shared(keyOf(stub, index), () => this.load(stub, index)),
    );
  }

  /** A file in storage that is not on this machine, for a reader that seeks. */
  openStored(storage: Storage, file: Pick<Stub, 'storageKey' | 'size'>): RemoteFile {
    const load = async (index: number): Promise<Buffer> => {
      const cached = await this.cache.get(keyOf(file, index));
      if (cached) return cached;
      const start = index * BLOCK_BYTES;
      const block = await storage.bytes(file.storageKey, { start, end: start + BLOCK_BYTES - 1 });
      await this.cache.put(keyOf(file, index), block);
      return block;
    };
    return new RemoteFile(file.size, true, (index) =>
      this.shared(keyOf(file, index), () => load(index)),
    );
  }

  /** Whether a download of this size would still be in the cache when it ends. */
  canHold(size: number): boolean {
    return size <= this.cache.maxBytes / 2;
  }

  /** Takes the reply of an origin without ranges as the file's one download, unless it has had one. */
  adopt(stub: Stub, body: Readable): void {
    const isWanted = !this.arriving.downloads.has(stub.storageKey) && !this.holds(stub);
    if (isWanted) this.download(stub, Promise.resolve(body));
    else body.destroy();
  }

  private holds(stub: Stub): boolean {
    return this.cache.has(keyOf(stub, 0));
  }

  private shared(key: string, load: () => Promise<Buffer>): Promise<Buffer> {
    const { blocks } = this.arriving;
    const block = blocks.get(key) ?? load().finally(() => blocks.delete(key));
    blocks.set(key, block);
    return block;
  }

  private async load(stub: Stub, index: number): Promise<Buffer> {
    for (let retries = 0; ; retries++) {
      try {
        const cached = await this.cache.get(keyOf(stub, index));
        metrics.blockReads.inc({ result: cached ? 'hit' : 'miss' });
        if (cached) return cached;
        return await (stub.remote.hasRanges
          ? this.fetch(stub, index)
          : this.awaitDownload(stub, index));
      } catch (error) {
        const pauseMs = RETRY_PAUSES_MS[retries];
        if (error instanceof AssemblyError || pauseMs === undefined) throw error;
        await sleep(pauseMs);
      }
    }
  }

  private async fetch(stub: Stub, index: number): Promise<Buffer> {
    const start = index * BLOCK_BYTES;
    const length = Math.min(BLOCK_BYTES, stub.size - start);
    const { body } = await openOrigin(stub, { start, end: start + length - 1 }, this.outbound);
    const block = Buffer.allocUnsafe(length);
    let received = 0;
    try {
      for await (const chunk of body as AsyncIterable<Buffer>) {
        if (received + chunk.length > length) throw new Error('its reply is too long');
        received += chunk.copy(block, received);
      }
      if (received < length) throw new Error('it ended early');
    } catch (error) {
      throw brokenOff(error);
    }
    await this.cache.put(keyOf(stub, index), block);
    return block;
  }

  private async awaitDownload(stub: Stub, index: number): Promise<Buffer> {
    const open = async (): Promise<Readable> => (await openOrigin(stub, null, this.outbound)).body;
    const download = this.arriving.downloads.get(stub.storageKey) ?? this.download(stub, open());
    await download.passes(index);
    const block = await this.cache.get(keyOf(stub, index));
    if (!block) throw brokenOff('the block cache is too small for it');
    return block;
  }

  private download(stub: Stub, body: Promise<Readable>): WholeDownload {
    const { downloads } = this.arriving;
    const download = new WholeDownload(body, stub.size, (index, block) =>
      this.cache.put(keyOf(stub, index), block),
    );
    downloads.set(stub.storageKey, download);
    void download.ended.then(() => downloads.delete(stub.storageKey));
    return download;
  }
}

function keyOf({ storageKey }: Pick<Stub, 'storageKey'>, index: number): string {
  return `${storageKey} ${index}`;
}
