import type { History } from '@millrace/assembly';

export interface Progress {
  progress_combined: number;
  progress_per_original_file: { original_id: string; progress: number }[];
}

/**
 * An estimate that never falls: the share of the steps that have reported on each original. Which
 * steps a file will skip isn't known in advance, so it reaches 100 only at the end.
 */
export class ExecutionProgress {
  private readonly stepsByOriginal = new Map<string, Set<string>>();
  private seenReports = 0;
  private combined = 0;

  constructor(private readonly history: History) {}

  get size(): number {
    return this.stepsByOriginal.size;
  }

  get hasNews(): boolean {
    return this.seenReports < this.history.reports.length;
  }

  read(): Progress {
    const { reports, started, ended } = this.history;
    for (const { step, input, files } of reports.slice(this.seenReports)) {
      for (const id of input ? [input.originalId] : files.map(({ original }) => original.id)) {
        this.stepsByOriginal.set(id, (this.stepsByOriginal.get(id) ?? new Set<string>()).add(step));
      }
    }
    this.seenReports = reports.length;

    const isComplete = ended?.outcome.kind === 'completed';
    const perFile = [...this.stepsByOriginal].map(([id, steps]) => ({
      original_id: id,
      progress: isComplete ? 100 : Math.floor((99 * steps.size) / (started?.steps.length ?? 1)),
    }));
    const total = perFile.reduce((sum, { progress }) => sum + progress, 0);
    const mean = Math.floor(total / Math.max(1, perFile.length, started?.expectedUploads ?? 0));
    this.combined = isComplete ? 100 : Math.max(this.combined, mean);
    return { progress_combined: this.combined, progress_per_original_file: perFile };
  }
}
