import { AssemblyError } from '@millrace/assembly';

/** How long a tool may take. */
export interface Deadline {
  ms: number;
  /** Where `ms` comes from, so that a message can say what to raise. */
  setting: string;
}

export function probeDeadline(limits: { probeTimeoutMs: number }): Deadline {
  return { ms: limits.probeTimeoutMs, setting: 'MILLRACE_PROBE_TIMEOUT_SECONDS' };
}

export function convertDeadline(limits: { convertTimeoutMs: number }): Deadline {
  return { ms: limits.convertTimeoutMs, setting: 'MILLRACE_CONVERT_TIMEOUT_SECONDS' };
}

export function overdueError(tool: string, fileName: string, deadline: Deadline): AssemblyError {
  const limit = `${deadline.ms / 1000} s on ${JSON.stringify(fileName)} (${deadline.setting})`;
  return new AssemblyError('INTERNAL_COMMAND_TIMEOUT', `${tool} took more than ${limit}`);
}
