import { EventEmitter, once } from 'node:events';
import {
  AssemblyError,
  endedWith,
  transientId,
  type AssemblyEvent,
  type Outcome,
} from '@millrace/assembly';
import { LogCursor, type Bus } from '@millrace/bus';
import { FILES_AREA } from '@millrace/storage';
import { natsIsDown } from '../http/error.filter.ts';
import { resultOf, type Result } from './result.ts';

export interface FlightPlan {
  bus: Bus;
  timeoutMs: number;
  /** Nobody has asked for it yet, so it runs without viewers, and last. */
  isPrefetch: boolean;
  /** Begins the assembly's log. */
  open: (assemblyId: string) => Promise<void>;
  /** Gets the whole file, while the assembly still has it. It must not reject. */
  keep: (result: Result) => Promise<void>;
  /** Called when a new viewer should no longer join it. */
  onRetired: () => void;
}

/** One assembly of the CDN route, and the viewers who wait for its file. */
export class Flight {
  /** The latest word: a file that is still growing, and at last the whole one. */
  result: Result | undefined;
  private readonly id = transientId();
  private readonly events = new EventEmitter<{ change: [] }>().setMaxListeners(0);
  private readonly stopListening: () => void;
  private readonly deadline: NodeJS.Timeout;
  private readonly opening: Promise<void>;
  private keeping: Promise<void> | undefined;
  private failure: Error | undefined;
  private viewers = 0;
  private mustFinish: boolean;
  private hasEnded = false;

  constructor(readonly plan: FlightPlan) {
    const { bus, timeoutMs, open, isPrefetch } = plan;
    this.mustFinish = isPrefetch;
    const cursor = new LogCursor(bus.log, this.id, ({ events }) => {
      for (const event of events) this.take(event);
    });
    this.stopListening = bus.log.listen(this.id, (record) => {
      (record ? cursor.advanceTo(record) : this.catchUp(cursor)).catch(() => {
        this.cancel(natsIsDown());
      });
    });
    this.deadline = setTimeout(() => {
      const limit = `${timeoutMs / 1000} s (MILLRACE_CDN_TIMEOUT_SECONDS)`;
      this.cancel(new AssemblyError('ASSEMBLY_EXPIRED', `The file was not made within ${limit}.`));
    }, timeoutMs).unref();
    this.opening = open(this.id).catch((error: unknown) => {
      this.end(error as Error);
    });
  }

  /** Keeps the work going, and its files, until `use` is done. */
  async attend<T>(use: () => Promise<T>): Promise<T> {
    this.viewers += 1;
    try {
      return await use();
    } finally {
      this.viewers -= 1;
      if (this.hasEnded) this.tidyUp();
      else if (this.viewers === 0 && !this.mustFinish) this.cancel();
    }
  }

  /** The first word that `isUseful`. The whole file always is. */
  async next(isUseful: (growing: Result) => boolean, signal?: AbortSignal): Promise<Result> {
    for (;;) {
      const { result, failure } = this;
      if (result && !result.file.liveUrl) return result;
      if (failure) throw failure;
      if (result && isUseful(result)) return result;
      await once(this.events, 'change', { signal });
    }
  }

  /** Its viewers may all go before the worker has reported, and yet the work is done. */
  letFinish(): void {
    this.mustFinish = true;
  }

  cancel(failure: Error = new AssemblyError('CANNOT_ACCEPT_NEW_ASSEMBLIES', 'Try again.')): void {
    if (this.hasEnded) return;
    // If this is lost, the assembly's own deadline ends it.
    this.opening
      .then(() => this.plan.bus.log.append(this.id, [endedWith({ kind: 'canceled' })]))
      .catch(() => undefined);
    this.end(failure);
  }

  private async catchUp(cursor: LogCursor): Promise<void> {
    await this.opening;
    // The log is in memory, so a restart of NATS takes it.
    if ((await this.plan.bus.log.lastSeq(this.id)) === 0) throw new Error('The log is gone.');
    await cursor.catchUp();
  }

  private take(event: AssemblyEvent): void {
    if (event.type === 'ended') this.end(viewerErrorOf(event.outcome));
    const file = event.type === 'reported' ? event.files[0] : undefined;
    // Only a serve step gives a file its headers. Of several files, the first is the reply.
    if (!file?.serving?.headers || this.keeping || this.hasEnded) return;
    this.result = resultOf(file, this.id);
    if (!file.liveUrl) {
      this.mustFinish = true;
      this.keeping = this.plan.keep(this.result).then(this.plan.onRetired);
    }
    this.events.emit('change');
  }

  private end(failure: Error): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    this.failure = failure;
    clearTimeout(this.deadline);
    this.stopListening();
    if (!this.keeping) this.plan.onRetired();
    this.events.emit('change');
    this.tidyUp();
  }

  /** What this misses goes with the expired files. */
  private tidyUp(): void {
    Promise.resolve(this.keeping)
      .then(async () => {
        if (this.viewers === 0) await this.plan.bus.storage.removeFolder(FILES_AREA, this.id);
      })
      .catch(() => undefined);
  }
}

/** What an end means to viewers who have no file by then. */
function viewerErrorOf(outcome: Outcome): AssemblyError {
  if (outcome.kind !== 'failed') {
    return new AssemblyError('FILE_SERVE_NO_RESULT', 'No file reached the /file/serve step.');
  }
  const { code, message, reason, detail } = outcome.failure;
  return new AssemblyError(code, message, { reason, detail });
}
