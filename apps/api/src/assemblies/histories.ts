import {
  AssemblyError,
  endedWith,
  ID_PATTERN,
  type AssemblyEvent,
  type History,
  type Opened,
  type Outcome,
} from '@millrace/assembly';
import { Bus, trackHistory, type TrackedHistory } from '@millrace/bus';
import { Tracer } from '@millrace/telemetry';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { Follower } from './follower.ts';

/** In uploads and reports, of about a kilobyte each. */
const CACHE_SIZE = 100_000;
/** What an assembly weighs before it has any. */
const BASE_SIZE = 50;

/** Assemblies' histories. A client that polls costs only the records that are new since last time. */
@Injectable()
export class Histories implements OnModuleDestroy {
  private readonly cache = new LRUCache<string, TrackedHistory>({
    maxSize: CACHE_SIZE,
    sizeCalculation: ({ history }) =>
      Math.min(CACHE_SIZE / 2, BASE_SIZE + history.uploads.length + history.reports.length),
  });
  private readonly followers = new Set<Follower>();

  constructor(
    private readonly bus: Bus,
    private readonly tracer: Tracer,
  ) {}

  async find(id: string): Promise<History | null> {
    if (!ID_PATTERN.test(id)) return null;
    const entry = this.entryOf(id);
    await entry.cursor.catchUp();
    this.keep(id, entry);
    return entry.history.opened ? entry.history : null;
  }

  /** With `workspace`, another one's assembly is not found. */
  async get(id: string, workspace?: string): Promise<History> {
    const history = await this.find(id);
    if (!history) throw notFound();
    if (workspace !== undefined && openedOf(history).assembly.workspace !== workspace)
      throw notFound();
    return history;
  }

  /** Of two ends in a log the first counts, so one that comes too late changes nothing. */
  async end(id: string, outcome: Outcome): Promise<History> {
    const history = await this.get(id);
    if (!history.ended) await this.record(history, endedWith(outcome));
    return this.get(id);
  }

  /** Appends an event that a later request brings, within the trace that the first one began. */
  record(history: History, event: AssemblyEvent): Promise<void> {
    const { assembly, trace } = openedOf(history);
    const assemblyId = assembly.id;
    const span = { name: event.type, kind: 'server', parent: () => trace, assemblyId } as const;
    return this.tracer.span(span, () => this.bus.log.append(assemblyId, [event]));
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

  private entryOf(id: string): TrackedHistory {
    return this.cache.get(id) ?? trackHistory(this.bus.log, id);
  }

  private keep(id: string, entry: TrackedHistory): void {
    // As a new object, or the cache would not weigh it again.
    if (entry.history.opened) this.cache.set(id, { ...entry });
  }
}

function notFound(): AssemblyError {
  return new AssemblyError('ASSEMBLY_NOT_FOUND', 'There is no assembly with this id.');
}

export function openedOf({ opened }: History): Opened {
  if (!opened) throw notFound();
  return opened;
}
