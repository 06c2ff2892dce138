import type { ScriptErrorKind } from '../script-error.ts';

export interface ScriptLimits {
  scriptTimeoutMs: number;
  scriptMemoryBytes: number;
}

export interface ScriptRequest extends ScriptLimits {
  program: string;
  scopeJson: string;
}

export interface Failure {
  kind: ScriptErrorKind;
  message: string;
}

/** `json` is undefined where the script's value has no JSON form. */
export type Outcome = { json: string | undefined } | Failure;

/** A thread answers each request with `started`, once the script's clock runs, then an outcome. */
export type ThreadMessage = 'started' | Outcome;

export function outOfTime({ scriptTimeoutMs }: ScriptLimits): Failure {
  const message = `The script ran for longer than its time limit of ${scriptTimeoutMs} ms (MILLRACE_SCRIPT_TIMEOUT_MS)`;
  return { kind: 'timeout', message };
}

export function outOfMemory({ scriptMemoryBytes }: ScriptLimits): Failure {
  const message = `The script needed more than its memory limit of ${sizeOf(scriptMemoryBytes)} (MILLRACE_SCRIPT_MEMORY_BYTES)`;
  return { kind: 'memory', message };
}

export function sizeOf(bytes: number): string {
  const kibibytes = Math.round(bytes / 1024);
  return kibibytes % 1024 === 0 ? `${kibibytes / 1024} MiB` : `${kibibytes} KiB`;
}
