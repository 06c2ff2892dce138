import type { Reported } from '../events.ts';
import type { FileRecord, Location } from '../file.ts';
import type { Step } from '../step.ts';

export interface Result {
  file: FileRecord;
  report: Reported;
}

/**
 * The files that `results` lists, in the order in which they may be announced. One that a store
 * step is going to export waits for that, so that it is announced once, with its final URL.
 */
export class ResultList {
  readonly items: Result[] = [];
  /** By file id: where it was stored first. */
  readonly locations = new Map<string, Location>();
  private readonly awaitingStore = new Map<string, Result[]>();

  add(report: Reported, { listed, feedsStore }: Pick<Step, 'listed' | 'feedsStore'>): void {
    for (const file of report.files) {
      if (file.location && !this.locations.has(file.id)) {
        this.locations.set(file.id, file.location);
        this.release(file.id);
      }
      if (!listed) continue;
      const result = { file, report };
      if (!feedsStore || this.locations.has(file.id)) this.items.push(result);
      else this.awaitingStore.set(file.id, [...(this.awaitingStore.get(file.id) ?? []), result]);
    }
  }

  /** What was never stored is listed with its temporary URL. */
  close(): void {
    for (const id of this.awaitingStore.keys()) this.release(id);
  }

  private release(fileId: string): void {
    this.items.push(...(this.awaitingStore.get(fileId) ?? []));
    this.awaitingStore.delete(fileId);
  }
}
