import type { RobotRun } from '@millrace/worker';

/** A run of whichever robot. */
export type AnyRun = RobotRun<unknown>;

/** The run, for a phase of it that makes up this part of its progress. */
export function during<Run extends AnyRun>(run: Run, from: number, to: number): Run {
  const progress = (share: number): void => {
    run.progress(from + share * (to - from));
  };
  return { ...run, progress };
}
