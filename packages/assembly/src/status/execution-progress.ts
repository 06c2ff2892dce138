import { UPLOAD_STEP } from '../step.ts';
import { sum } from './figures.ts';
import type { History } from './history.ts';

export interface Progress {
  progress_combined: number;
  progress_per_original_file: { original_id: string; progress: number }[];
}

/**
 * An estimate that never falls: how much of each step is done on each original. Which steps a file
 * will skip isn't known in advance, so it reaches 100 only at the end.
 */
export class ExecutionProgress {
  /** By original, then by step: from 0 to 1. */
  private readonly shares = new Map<string, Map<string, number>>();
  private readonly sharesByJob = new Map<string, number>();
  private seenReports = 0;
  private seenProgress = 0;
  private combined = 0;

  constructor(private readonly history: History) {}

  get size(): number {
    return this.shares.size;
  }

  get hasNews(): boolean {
    const { reports, progress } = this.history;
    return this.seenReports < reports.length || this.seenProgress < progress.length;
  }

  read(): Progress {
    this.takeNews();
    const { started, ended } = this.history;
    const isComplete = ended?.outcome.kind === 'completed';
    const stepCount = Math.max(1, (started?.steps.length ?? 0) - 1);
    const perFile = [...this.shares].map(([id, steps]) => ({
      original_id: id,
      progress: isComplete ? 100 : Math.floor((99 * sum(steps.values())) / stepCount),
    }));
    const total = sum(perFile.map(({ progress }) => progress));
    const mean = Math.floor(total / Math.max(1, perFile.length, started?.expectedUploads ?? 0));
    this.combined = isComplete ? 100 : Math.max(this.combined, mean);
    return { progress_combined: this.combined, progress_per_original_file: perFile };
  }

  private takeNews(): void {
    const { reports, progress } = this.history;
    for (const { jobId, step, originalId, share } of progress.slice(this.seenProgress)) {
      // A job that is tried again starts from nothing.
      const gain = share - (this.sharesByJob.get(jobId) ?? 0);
      if (gain <= 0) continue;
      this.sharesByJob.set(jobId, share);
      this.add(originalId, step, gain);
    }
    for (const { step, input, files, parts, isPart } of reports.slice(this.seenReports)) {
      if (parts ?? isPart) continue;
      for (const id of input ? [input.originalId] : files.map(({ original }) => original.id)) {
        // Reading an upload takes no time beside the steps that work on it.
        this.add(id, step, step === UPLOAD_STEP ? 0 : 1);
      }
    }
    [this.seenReports, this.seenProgress] = [reports.length, progress.length];
  }

  private add(originalId: string, step: string, gain: number): void {
    const steps = this.shares.get(originalId) ?? new Map<string, number>();
    this.shares.set(originalId, steps.set(step, Math.min(1, (steps.get(step) ?? 0) + gain)));
  }
}
