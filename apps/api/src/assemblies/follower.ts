import { EventEmitter } from 'node:events';
import type { History } from '@millrace/assembly';
import type { AssemblyLog, LogCursor, LogRecord, TrackedHistory } from '@millrace/bus';

const RETRY_MS = 1000;

/** A history that keeps itself current. Emits `change` after each record, and when it is closed. */
export class Follower extends EventEmitter<{ change: [] }> {
  readonly history: History;
  isClosed = false;
  private readonly cursor: LogCursor;
  private readonly stopListening: () => void;

  constructor(
    log: AssemblyLog,
    id: string,
    { history, cursor }: TrackedHistory,
    private readonly onClose: () => void,
  ) {
    super();
    this.history = history;
    this.cursor = cursor;
    this.stopListening = log.listen(id, (record) => {
      this.advance(record);
    });
  }

  /** Adds what was stored before the following began. */
  catchUp(): Promise<void> {
    return this.cursor.catchUp();
  }

  /** Resolves when `isMet` holds, or when the follower is closed. */
  until(isMet: (history: History) => unknown): Promise<void> {
    return new Promise((resolve) => {
      const look = (): void => {
        if (!this.isClosed && !isMet(this.history)) return;
        this.off('change', look);
        resolve();
      };
      this.on('change', look);
      look();
    });
  }

  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.stopListening();
    this.onClose();
    this.emit('change');
  }

  private advance(record: LogRecord | null): void {
    if (this.isClosed) return;
    (record ? this.cursor.advanceTo(record) : this.cursor.catchUp()).then(
      () => this.emit('change'),
      () => {
        setTimeout(() => {
          this.advance(null);
        }, RETRY_MS).unref();
      },
    );
  }
}
