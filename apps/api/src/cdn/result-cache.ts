import { Vault } from '@millrace/secrets';
import { Chore, STORAGE } from '@millrace/service';
import { Settings } from '@millrace/settings';
import { CDN_AREA, newKey, type Storage } from '@millrace/storage';
import { Logger } from '@millrace/telemetry';
import { Inject, Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { sharedLifeOf } from './caching.ts';
import { resultSchema, type Result } from './result.ts';

/** One that doesn't read as this is a miss, so a later format needs no migration. */
const entrySchema = z.object({ format: z.literal(1), result: resultSchema, expiresAt: z.number() });

/** A folder without an entry may be one that another replica is filling. */
const FILLING_MS = 60_000;
/** The index is in memory, at about a kilobyte for each. */
const MAX_ENTRIES = 100_000;
/** A stub's URL may be signed, and its bytes are not ours to keep. */
const LONGEST_STUB_LIFE_MS = 3600_000;
const LEAST_BYTES = 4096;

/**
 * Replies of the CDN route, each a folder in storage with its bytes and its entry. Replicas find
 * each other's entries there. Those that were used longest ago make room.
 */
@Injectable()
export class ResultCache extends Chore {
  private readonly index: LRUCache<string, Result>;

  constructor(
    @Inject(STORAGE) private readonly storage: Storage,
    private readonly vault: Vault,
    private readonly settings: Settings,
    logger: Logger,
  ) {
    super('Sweeping the CDN cache', settings.sweepPauseMs, logger);
    this.index = new LRUCache({
      max: MAX_ENTRIES,
      maxSize: settings.cdnCacheBytes,
      sizeCalculation: weightOf,
      // The folder of one that is stale or replaced may already hold its successor.
      dispose: (_, key, reason) => {
        if (reason === 'evict') void storage.removeFolder(CDN_AREA, key).catch(() => undefined);
      },
    });
  }

  /** From memory alone. */
  peek(key: string): Result | undefined {
    return this.index.get(key);
  }

  /** Takes up an entry of another replica, or of an earlier run. */
  async load(key: string): Promise<Result | undefined> {
    const sealed = await this.storage.bytes(entryKeyOf(key)).catch(() => undefined);
    const text = sealed && this.vault.open(sealed);
    const entry = text ? entrySchema.safeParse(JSON.parse(text)).data : undefined;
    const ttl = (entry?.expiresAt ?? 0) - Date.now();
    if (!entry || ttl <= 0) return undefined;
    this.index.set(key, entry.result, { ttl });
    return this.peek(key);
  }

  /** Keeps a copy, if its headers allow that and it would not push most others out. */
  async put(key: string, made: Result): Promise<void> {
    const { remote, storageKey } = made.file;
    const lifeMs = Math.min(
      sharedLifeOf(made.headers) * 1000,
      remote ? LONGEST_STUB_LIFE_MS : Infinity,
    );
    if (lifeMs === 0 || weightOf(made) > this.settings.cdnCacheBytes / 2) return;
    await this.storage.removeFolder(CDN_AREA, key);
    const file = remote ? made.file : { ...made.file, storageKey: newKey(CDN_AREA, key) };
    if (!remote && !(await this.storage.copy(storageKey, file.storageKey))) return;
    const entry = { format: 1, result: { ...made, file }, expiresAt: made.madeAt + lifeMs };
    await this.storage.write(entryKeyOf(key), this.vault.seal(JSON.stringify(entry)));
    this.index.set(key, entry.result, { ttl: Math.max(1, entry.expiresAt - Date.now()) });
  }

  async drop(key: string): Promise<void> {
    this.index.delete(key);
    await this.storage.removeFolder(CDN_AREA, key);
  }

  /** Counts what others have put, which keeps the bound for all replicas together. */
  protected async work(stopping: AbortSignal): Promise<void> {
    for await (const { name: key, modifiedAt } of this.storage.folders(CDN_AREA)) {
      stopping.throwIfAborted();
      if (this.index.has(key) || (await this.load(key))) continue;
      if (modifiedAt < Date.now() - FILLING_MS) await this.drop(key);
    }
  }
}

function entryKeyOf(key: string): string {
  return `${CDN_AREA}/${key}/entry`;
}

function weightOf({ file }: Result): number {
  return LEAST_BYTES + (file.remote ? 0 : file.size);
}
