import { AssemblyError, messageOf, type Failure, type Job } from '@millrace/assembly';

function placeOf({ task, inputs }: Job): Pick<Failure, 'step' | 'previousStep'> {
  return { step: task.name, previousStep: inputs[0]?.step };
}

function subjectOf({ inputs: [first] }: Job): string {
  return first ? `"${first.file.name}"` : 'its import';
}

export function failureOf(job: Job, { code, message, details }: AssemblyError): Failure {
  return { code, message, ...details, ...placeOf(job) };
}

export function timeoutError(job: Job, timeoutMs: number): AssemblyError {
  return new AssemblyError(
    'INTERNAL_COMMAND_TIMEOUT',
    `${job.task.robot} did not finish ${subjectOf(job)} within ${timeoutMs / 1000} s ` +
      '(MILLRACE_JOB_TIMEOUT_SECONDS).',
  );
}

/** `cause` is what the last attempt threw, or undefined if its worker died. */
export function exhaustionOf(job: Job, attempts: number, cause: unknown): Failure {
  return {
    code: 'WORKER_JOB_ERROR',
    message: `${job.task.robot} could not process ${subjectOf(job)} in ${attempts} attempts.`,
    reason: cause === undefined ? 'The worker crashed or stopped.' : withoutPaths(messageOf(cause)),
    ...placeOf(job),
  };
}

/** A status is public, and a system error quotes the path that it failed on. */
function withoutPaths(message: string): string {
  return message.replace(/'\/[^']*'|(?<=^|[\s"(])\/[^\s"]+\/[^\s"]+\/[^\s"]+/g, '<file>');
}
