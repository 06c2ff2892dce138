import type { ChildProcess } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from '@millrace/telemetry';

export interface Launch {
  child: ChildProcess;
  /** Rejects, with the cause, if the child exits first. */
  ready: Promise<void>;
}

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 5000;
/** A child that lived this long was healthy, and its restart need not be held back. */
const HEALTHY_MS = 10_000;
/** How long a child may take to exit, beyond the time that it was given for its work. */
const KILL_AFTER_MS = 10_000;

/** Keeps a child process running. Its first start must succeed; later ones are tried for ever. */
export class Supervisor {
  private readonly stopping = new AbortController();
  private current: Launch;
  private readonly watching: Promise<void>;

  private constructor(
    private readonly name: string,
    private readonly launch: () => Launch,
    private readonly logger: Logger,
    first: Launch,
  ) {
    this.current = first;
    this.watching = this.watch();
  }

  static async start(name: string, launch: () => Launch, logger: Logger): Promise<Supervisor> {
    const first = launch();
    await first.ready;
    return new Supervisor(name, launch, logger, first);
  }

  async stop(graceMs = 0): Promise<void> {
    this.stopping.abort();
    const { child } = this.current;
    child.kill('SIGTERM');
    const killer = setTimeout(() => child.kill('SIGKILL'), graceMs + KILL_AFTER_MS);
    await this.watching;
    clearTimeout(killer);
  }

  private async watch(): Promise<void> {
    const { signal } = this.stopping;
    for (let pauseMs = 0; ;) {
      const startedAt = Date.now();
      const ending = await exitOf(this.current.child);
      if (signal.aborted) return;
      const wasHealthy = Date.now() - startedAt > HEALTHY_MS;
      pauseMs = wasHealthy
        ? FIRST_PAUSE_MS
        : Math.min(LONGEST_PAUSE_MS, 2 * pauseMs || FIRST_PAUSE_MS);
      this.logger.error(`${this.name} ended with ${ending}; starting it again`);
      if (!(await sleep(pauseMs, true, { signal }).catch(() => false))) return;
      this.current = this.launch();
      this.current.ready.catch((error: unknown) => {
        if (!signal.aborted) this.logger.error(`${this.name} did not start`, { err: error });
      });
    }
  }
}

/** Resolves to how the child ended, such as "SIGKILL" or "status 1". */
export function exitOf(child: ChildProcess): Promise<string> {
  return new Promise((resolve) => {
    const settle = (): void => {
      resolve(child.signalCode ?? `status ${child.exitCode ?? 'unknown'}`);
    };
    if (child.exitCode !== null || child.signalCode !== null) settle();
    child.once('exit', settle).on('error', () => {
      if (child.pid === undefined) settle();
    });
  });
}
