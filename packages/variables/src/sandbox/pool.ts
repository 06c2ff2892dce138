import type { Scope } from '../lookup.ts';
import { ScriptError } from '../script-error.ts';
import type { Outcome, ScriptLimits, ScriptRequest } from './protocol.ts';
import { SandboxThread } from './thread.ts';

const MAX_THREADS = 4;
/** A thread costs as much to start as dozens of scripts do to run, so only a stall adds one. */
const STALL_MS = 50;

class Pool {
  private idle: SandboxThread[] = [];
  private readonly busy = new Set<SandboxThread>();
  private readonly waiting: ((thread: SandboxThread) => void)[] = [];
  private stall: NodeJS.Timeout | undefined;

  async run(request: ScriptRequest, signal?: AbortSignal): Promise<Outcome> {
    const thread = await new Promise<SandboxThread>((resolve) => {
      this.waiting.push(resolve);
      this.dispatch();
    });
    const kill = (): void => {
      thread.kill(signal?.reason as Error);
    };
    signal?.addEventListener('abort', kill);
    try {
      signal?.throwIfAborted();
      return await thread.run(request);
    } finally {
      signal?.removeEventListener('abort', kill);
      this.busy.delete(thread);
      this.idle.push(thread);
      this.dispatch();
    }
  }

  private dispatch(): void {
    this.idle = this.idle.filter((thread) => thread.isAlive);
    if (this.waiting.length === 0) return;
    const thread = this.idle.pop();
    if (thread) this.assign(thread);
    else if (this.busy.size === 0) this.addThread();
    else this.growIfStalled();
  }

  private assign(thread: SandboxThread): void {
    clearTimeout(this.stall);
    this.stall = undefined;
    this.busy.add(thread);
    this.waiting.shift()?.(thread);
  }

  private addThread(): void {
    this.assign(
      new SandboxThread(() => {
        this.dispatch();
      }),
    );
  }

  /** A thread that is still loading is no stall: it will soon take scripts, and call `dispatch`. */
  private growIfStalled(): void {
    if (this.busy.size >= MAX_THREADS) return;
    if (![...this.busy].every((thread) => thread.isRunningScript)) return;
    this.stall ??= setTimeout(() => {
      this.addThread();
    }, STALL_MS);
  }
}

const pool = new Pool();

/** Runs JavaScript with the scope's variables as globals, and gives its value as JSON would. */
export async function runScript(
  program: string,
  scope: Scope,
  { scriptTimeoutMs, scriptMemoryBytes }: ScriptLimits,
  signal?: AbortSignal,
): Promise<unknown> {
  const scopeJson = JSON.stringify(scope);
  const request = { program, scopeJson, scriptTimeoutMs, scriptMemoryBytes };
  const outcome = await pool.run(request, signal);
  if ('kind' in outcome) throw new ScriptError(outcome.kind, outcome.message);
  return outcome.json === undefined ? undefined : (JSON.parse(outcome.json) as unknown);
}
