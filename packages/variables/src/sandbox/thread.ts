import { Worker } from 'node:worker_threads';
import { outOfTime, type Outcome, type ScriptRequest, type ThreadMessage } from './protocol.ts';
import { startStopwatch } from './stopwatch.ts';

/** By way of `dist`, because a thread can't load TypeScript when tests import this from `src`. */
const THREAD_MAIN = new URL('sandbox/thread-main.js', import.meta.resolve('@millrace/variables'));
/** How long past its limit a script has to heed the interrupt, which long built-ins never check. */
const GRACE_MS = 250;

interface Call {
  request: ScriptRequest;
  resolve: (outcome: Outcome) => void;
  reject: (error: Error) => void;
  watchdog?: NodeJS.Timeout;
}

/** A worker thread that runs one script at a time, and holds the process open only meanwhile. */
export class SandboxThread {
  isAlive = true;
  private call: Call | undefined;
  private readonly worker = new Worker(THREAD_MAIN, { env: {}, execArgv: [] });

  /** `onStart` is called when a script begins, which is after the thread has loaded. */
  constructor(private readonly onStart: () => void) {
    this.worker.on('message', (message: ThreadMessage) => {
      if (message === 'started') this.watch();
      else this.endCall()?.resolve(message);
    });
    this.worker.on('error', (cause) => {
      this.die(new Error('The script sandbox failed', { cause }));
    });
    this.worker.on('exit', (code) => {
      this.die(new Error(`The script sandbox exited with code ${code}`));
    });
    this.worker.unref();
  }

  get isRunningScript(): boolean {
    return this.call?.watchdog !== undefined;
  }

  run(request: ScriptRequest): Promise<Outcome> {
    return new Promise((resolve, reject) => {
      this.call = { request, resolve, reject };
      this.worker.ref();
      this.worker.postMessage(request);
    });
  }

  kill(reason: Error): void {
    this.die(reason);
    void this.worker.terminate();
  }

  private watch(): void {
    const { call } = this;
    if (!call) return;
    const workedMs = startStopwatch();
    const check = (): void => {
      if (this.call !== call) return;
      const leftMs = call.request.scriptTimeoutMs + GRACE_MS - workedMs();
      if (leftMs > 0) {
        // After a stall of this thread, timers fire before messages: let a waiting answer in first.
        call.watchdog = setTimeout(() => setImmediate(check), leftMs);
        return;
      }
      this.isAlive = false;
      this.endCall()?.resolve(outOfTime(call.request));
      void this.worker.terminate();
    };
    check();
    this.onStart();
  }

  private die(error: Error): void {
    this.isAlive = false;
    this.endCall()?.reject(error);
  }

  private endCall(): Call | undefined {
    const { call } = this;
    this.call = undefined;
    clearTimeout(call?.watchdog);
    this.worker.unref();
    return call;
  }
}
