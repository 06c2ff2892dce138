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

export function throttledProgress(
  job: Job,
  tell: (event: Progressed) => void,
): (share: number) => void {
  let last = { share: 0, at: Date.now() };
  return (share) => {
    if (!(share >= last.share + LEAST_GAIN) || Date.now() < last.at + LEAST_PAUSE_MS) return;
    last = { share, at: Date.now() };
    const event = progressOf(job, share);
    if (event) tell(event);
  };
}
