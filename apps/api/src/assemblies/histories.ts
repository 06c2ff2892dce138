import { AssemblyError, History, ID_PATTERN } from '@millrace/assembly';
import { Bus, LogCursor } from '@millrace/bus';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { Follower } from './follower.ts';

interface Entry {
  history: History;
  cursor: LogCursor;
}

/** In uploads and reports, of about a kilobyte each. */
const CACHE_SIZE = 100_000;

/** Assemblies' histories. A client that polls costs only the records that are new since last time. */
@Injectable()
export class Histories implements OnModuleDestroy {
  private readonly cache = new LRUCache<string, Entry>({
    maxSize: CACHE_SIZE,
    sizeCalculation: ({ history }) =>
      Math.min(CACHE_SIZE / 2, 5 + history.uploads.size + history.reports.size),
  });
  private readonly followers = new Set<Follower>();

  constructor(private readonly bus: Bus) {}

  async find(id: string): Promise<History | null> {
    if (!ID_PATTERN.test(id)) return null;
    const entry = this.entryOf(id);
    await entry.cursor.catchUp();
    this.keep(id, entry);
    return entry.history.opened ? entry.history : null;
  }

  async get(id: string): Promise<History> {
    const history = await this.find(id);
    if (history) return history;
    throw new AssemblyError('ASSEMBLY_NOT_FOUND', 'There is no assembly with this id.');
  }

  /** Keeps a history current with the records that are stored from now on, until it is closed. */
  follow(id: string): Follower {
    const entry = this.entryOf(id);
    const follower = new Follower(this.bus.log, id, entry, () => {
      this.followers.delete(follower);
      this.keep(id, entry);
    });
    this.followers.add(follower);
    return follower;
  }

  /** Waiting requests are answered with the status as it stands. */
  onModuleDestroy(): void {
    for (const follower of this.followers) follower.close();
  }

  private entryOf(id: string): Entry {
    const cached = this.cache.get(id);
    if (cached) return cached;
    const history = new History();
    const cursor = new LogCursor(this.bus.log, id, ({ events }) => {
      for (const event of events) history.apply(event);
    });
    return { history, cursor };
  }

  private keep(id: string, entry: Entry): void {
    // As a new object, or the cache would not weigh it again.
    if (entry.history.opened) this.cache.set(id, { ...entry });
  }
}
