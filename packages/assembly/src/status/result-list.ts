import type { Reported } from '../events.ts';
import type { FileRecord, Location } from '../file.ts';
import type { Step } from '../step.ts';

export interface Result {
  file: FileRecord;
  report: Reported;
}

/** A report's files from `next` on, which are not listed yet. */
interface Rest {
  report: Reported;
  next: number;
}

/**
 * The files that `results` lists, in the order in which they may be announced. One that a store
 * step is going to export waits for that, so that it is announced once, with its final URL. The
 * files of one job keep their order, since apps take the first thumbnail or page by its place.
 */
export class ResultList {
  readonly items: Result[] = [];
  /** By file id: where it was stored first. */
  readonly locations = new Map<string, Location>();
  /** By the id of the file that holds them up. */
  private readonly awaitingStore = new Map<string, Rest[]>();

  add(report: Reported, { listed, feedsStore }: Pick<Step, 'listed' | 'feedsStore'>): void {
    for (const { id, location } of report.files) {
      if (!location || this.locations.has(id)) continue;
      this.locations.set(id, location);
      this.release(id, true);
    }
    if (listed) this.list({ report, next: 0 }, feedsStore);
  }

  /** What was never stored is listed with its temporary URL. */
  close(): void {
    for (const id of this.awaitingStore.keys()) this.release(id, false);
  }

  private release(fileId: string, mayWait: boolean): void {
    const held = this.awaitingStore.get(fileId) ?? [];
    this.awaitingStore.delete(fileId);
    for (const rest of held) this.list(rest, mayWait);
  }

  private list({ report, next }: Rest, mayWait: boolean): void {
    for (let file; (file = report.files[next]); next++) {
      if (mayWait && !this.locations.has(file.id)) {
        const others = this.awaitingStore.get(file.id) ?? [];
        this.awaitingStore.set(file.id, [...others, { report, next }]);
        return;
      }
      this.items.push({ file, report });
    }
  }
}
