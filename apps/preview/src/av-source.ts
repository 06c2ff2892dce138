import { avInputOf, convertDeadline, type AvSource } from '@millrace/media';
import type { RobotRun } from '@millrace/worker';

/** A job's file as ffmpeg's one input, for work that may take as long as a conversion. */
export async function avSourceOf(
  { file, limits, signal }: RobotRun<unknown>,
  options: readonly string[] = [],
): Promise<AvSource> {
  return {
    inputs: [await avInputOf(file, options)],
    subject: file.name,
    limits,
    signal,
    deadline: convertDeadline(limits),
  };
}
