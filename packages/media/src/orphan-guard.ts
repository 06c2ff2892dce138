import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';

const GUARD = 'read -r pid && { read -r _; kill -s KILL -- "-$pid"; }';
/** The tool itself names its process to the guard, so that it never runs unguarded. */
const ANNOUNCE = 'echo $$ >&3 && exec "$@" 3>&-';

/**
 * Spawns a tool beside a shell that kills the tool's group when its own input ends, as that does if
 * this process is killed. A guard that can't start is returned in the tool's place, for its error.
 */
export function spawnGuarded(
  path: string,
  args: readonly string[],
  options: SpawnOptions,
): ChildProcess {
  const guard = spawn('/bin/sh', ['-c', GUARD], {
    env: {},
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  if (guard.pid === undefined) return guard;
  const dismiss = (): void => {
    guard.kill('SIGKILL');
  };
  try {
    return spawn('/bin/sh', ['-c', ANNOUNCE, 'sh', path, ...args], {
      ...options,
      stdio: ['pipe', 'pipe', 'pipe', guard.stdin],
    })
      .once('exit', dismiss)
      .once('error', dismiss);
  } catch (error) {
    dismiss();
    throw error;
  }
}
