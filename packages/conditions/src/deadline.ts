import { createContext, Script } from 'node:vm';

export const DEADLINE_MS = 500;

/** Work that had this much of a processor was slow. With less, its process was paused or starved. */
const FAIR_SHARE_MS = 0.8 * DEADLINE_MS;
const MAX_TRIES = 5;

/** Null if `work` is too slow. `isRepeat` tells it that an earlier call was stopped halfway. */
export type WithDeadline = <Result>(work: (isRepeat: boolean) => Result) => Result | null;

/** `node:vm` is used for its timer alone, the one way to stop synchronous code on this thread. */
export function createDeadline(): WithDeadline {
  const script = new Script('work()');
  const context = createContext();
  return <Result>(work: (isRepeat: boolean) => Result) => {
    const before = process.cpuUsage();
    for (let tries = 1; tries <= MAX_TRIES; tries++) {
      try {
        context.work = () => work(tries > 1);
        return script.runInContext(context, {
          timeout: DEADLINE_MS,
          displayErrors: false,
        }) as Result;
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
      }
      const { user, system } = process.cpuUsage(before);
      if ((user + system) / 1000 >= FAIR_SHARE_MS) break;
    }
    return null;
  };
}
