import { History } from '@millrace/assembly';
import type { AssemblyLog, LogRecord } from './assembly-log.ts';

/** Hands one assembly's records to `apply` once each and in order, reading only those it lacks. */
export class LogCursor {
  /** Of the last record applied. */
  seq = 0;
  private turn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly log: AssemblyLog,
    private readonly assemblyId: string,
    private readonly apply: (record: LogRecord) => void,
  ) {}

  /** Applies everything up to and including a record that the caller already has. */
  advanceTo(record: LogRecord): Promise<void> {
    return this.inTurn(async () => {
      await this.readUpTo(record.previousSeq ?? record.seq);
      if (record.seq > this.seq) this.take(record);
    });
  }

  /** Applies everything that is stored by now. */
  async catchUp(): Promise<void> {
    const lastSeq = await this.log.lastSeq(this.assemblyId);
    await this.inTurn(() => this.readUpTo(lastSeq));
  }

  private async readUpTo(seq: number): Promise<void> {
    while (this.seq < seq) this.take(await this.log.recordAfter(this.assemblyId, this.seq));
  }

  private take(record: LogRecord): void {
    this.apply(record);
    this.seq = record.seq;
  }

  private inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.turn.then(work);
    this.turn = done.catch(() => undefined);
    return done;
  }
}

export interface TrackedHistory {
  history: History;
  cursor: LogCursor;
}

/** An empty history, and the cursor that fills it. */
export function trackHistory(log: AssemblyLog, assemblyId: string): TrackedHistory {
  const history = new History();
  const cursor = new LogCursor(log, assemblyId, ({ events }) => {
    for (const event of events) history.apply(event);
  });
  return { history, cursor };
}
