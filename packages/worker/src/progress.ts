import type { Job, Progressed } from '@millrace/assembly';

/** Each word on progress is a record in the log, so a job gives at most a hundred, and few a second. */
const LEAST_GAIN = 0.01;
const LEAST_PAUSE_MS = 500;

/** Null for an import, which has no original yet. `share` is of this job. */
export function progressOf(job: Job, share: number): Progressed | null {
  const [input] = job.inputs;
  if (!input) return null;
  const weight = job.stage ? (job.stage.kind === 'part' ? 1 / job.stage.count : 0) : 1;
  return {
    type: 'progressed',
    at: Date.now(),
    jobId: job.id,
    step: job.task.name,
    originalId: input.file.original.id,
    share: weight * Math.min(1, share),
  };
}

/** Tells a job's progress at a bounded rate. What comes during a pause is told when that ends. */
export class ProgressThrottle {
  private told = { share: 0, at: Date.now() };
  private latest = 0;
  private pause: NodeJS.Timeout | undefined;
  private isStopped = false;

  constructor(
    private readonly job: Job,
    private readonly tell: (event: Progressed) => void,
  ) {}

  readonly note = (share: number): void => {
    if (this.isStopped || !(share >= this.told.share + LEAST_GAIN)) return;
    this.latest = share;
    const waitMs = this.told.at + LEAST_PAUSE_MS - Date.now();
    if (waitMs > 0) this.pause ??= setTimeout(this.flush, waitMs);
    else this.flush();
  };

  stop(): void {
    this.isStopped = true;
    clearTimeout(this.pause);
  }

  private readonly flush = (): void => {
    clearTimeout(this.pause);
    this.pause = undefined;
    this.told = { share: this.latest, at: Date.now() };
    const event = progressOf(this.job, this.latest);
    if (event) this.tell(event);
  };
}
