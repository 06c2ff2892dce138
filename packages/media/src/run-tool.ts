import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { once } from 'node:events';
import { basename } from 'node:path';
import type { Readable } from 'node:stream';
import { AssemblyError } from '@millrace/assembly';
import { observeTool } from '@millrace/telemetry';
import { overdueError, type Deadline } from './deadline.ts';
import { spawnGuarded } from './orphan-guard.ts';
import { findCommand, PLACES_OF } from './programs.ts';

/** Commands that come in a package of another name. */
const PACKAGE_OF: Readonly<Record<string, string>> = {
  ffprobe: 'ffmpeg',
  pdffonts: 'poppler-utils',
  pdfinfo: 'poppler-utils',
  pdftoppm: 'poppler-utils',
};

/** Its message names what to install and no file, so it is the same for a whole batch. */
export class ToolMissingError extends AssemblyError {
  constructor(readonly tool: string) {
    const name = PACKAGE_OF[tool] ? `${PACKAGE_OF[tool]} (${tool})` : tool;
    super('INTERNAL_COMMAND_ERROR', `${name} is not installed. Run \`millrace doctor --install\``);
  }
}

export function findProgram(name: keyof typeof PLACES_OF): string {
  const path = findCommand(...PLACES_OF[name]);
  if (!path) throw new ToolMissingError(name);
  return path;
}

export interface ToolRun {
  command: string;
  /** For messages and telemetry, where `command` is a path or a launcher. */
  name?: string;
  args: readonly string[];
  /** For messages: the name of the file that it works on. */
  subject: string;
  deadline: Deadline;
  signal: AbortSignal;
  cwd?: string;
  /** Laid over the few variables that a tool gets. It never sees our secrets. */
  env?: Readonly<Record<string, string>>;
  input?: Uint8Array;
  /** Must read both streams to their ends. What it throws kills the tool. */
  read: (stdout: Readable, stderr: Readable) => Promise<unknown>;
}

export interface ToolExit {
  status: number | null;
  signal: NodeJS.Signals | null;
}

const INHERITED = /^(PATH|HOME|TMPDIR|LANG|LC_\w+|TZ|(DY)?LD_LIBRARY_PATH|FONTCONFIG_\w+|XDG_\w+)$/;

/** A tool with less time than this soon ends by itself if we are killed. */
const GUARDED_FROM_MS = 600_000;

/** How to kill each tool that runs. One listener serves them all, however many they are. */
const running = new Set<() => void>();
process.on('exit', () => {
  for (const kill of running) kill();
});

/**
 * Runs a system tool, and kills it with all that it started on abort or at the deadline. It rejects
 * with an `AssemblyError` if the tool is missing or out of time; its exit is the caller's to judge.
 */
export function runTool(run: ToolRun): Promise<ToolExit> {
  const name = run.name ?? basename(run.command);
  return observeTool(name, () => supervise(run, name));
}

async function supervise(run: ToolRun, name: string): Promise<ToolExit> {
  const { command, args, cwd, signal, deadline } = run;
  signal.throwIfAborted();
  const inherited = Object.entries(process.env).filter(([name]) => INHERITED.test(name));
  const env = { ...Object.fromEntries(inherited), ...run.env };
  const path = findCommand(command);
  if (!path) throw new ToolMissingError(command);
  const start = deadline.ms >= GUARDED_FROM_MS ? spawnGuarded : spawn;
  // A process group of its own, since a tool may be a script that starts the real one.
  const child = start(path, args, { cwd, env, detached: true }) as ChildProcessWithoutNullStreams;
  const { pid } = child;
  // One that didn't start may have no streams either, as when file descriptors have run out.
  if (pid === undefined) throw (await once(child, 'error'))[0] as Error;
  const kill = (): void => {
    killGroup(pid);
  };
  const exit = new Promise<ToolExit>((resolve) => {
    child.on('exit', kill).on('close', (status, ending) => {
      resolve({ status, signal: ending });
    });
  });
  // A tool may exit without reading all of its input.
  child.stdin.on('error', () => undefined).end(run.input);

  const timeout = AbortSignal.timeout(deadline.ms);
  // A derived signal adds no listener to the caller's, which many tools may share.
  const stop = AbortSignal.any([signal, timeout]);
  stop.addEventListener('abort', kill);
  running.add(kill);
  const reading = run.read(child.stdout, child.stderr).catch((error: unknown) => {
    kill();
    child.stdout.destroy();
    child.stderr.destroy();
    throw error;
  });
  const [exited, [read]] = await Promise.all([exit, Promise.allSettled([reading])]);
  stop.removeEventListener('abort', kill);
  running.delete(kill);

  signal.throwIfAborted();

  if (timeout.aborted && exited.status !== 0) throw overdueError(name, run.subject, deadline);
  if (read.status === 'rejected') throw read.reason;
  return exited;
}

function killGroup(pid: number): void {
  try {
    process.kill(-pid, 'SIGKILL');
  } catch {
    // The group has no member left.
  }
}
