import { AssemblyError, type ErrorCode } from '@millrace/assembly';
import type { Output, RobotRun } from '@millrace/worker';

export interface Ruling {
  passed: boolean;
  explanation: string;
}

/** Records the ruling on a run's file, and then passes the file on, drops it or fails the job. */
export function decide(
  { file, params, explain }: RobotRun<{ error_on_decline: boolean; error_msg: string }>,
  { passed, explanation }: Ruling,
  code: ErrorCode,
): Output[] {
  explain(passed, explanation);
  if (passed) return [{ pass: file }];
  if (!params.error_on_decline) return [];
  // The explanation may quote a private template, so the uploader gets only `error_msg`.
  throw new AssemblyError(code, params.error_msg, { detail: `${file.name}: ${explanation}` });
}
