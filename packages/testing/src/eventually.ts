import { setTimeout as sleep } from 'node:timers/promises';

/** Generous: it only bounds how long a test takes to fail. */
const PATIENCE_MS = 40_000;
/** The pauses grow, since a check takes CPU from the work that it waits for. */
const FIRST_PAUSE_MS = 10;
const LONGEST_PAUSE_MS = 200;

/** Runs `check` until it stops throwing. */
export async function eventually<T>(
  check: () => T | Promise<T>,
  patienceMs = PATIENCE_MS,
): Promise<T> {
  const giveUpAt = Date.now() + patienceMs;
  for (let pauseMs = FIRST_PAUSE_MS; ; pauseMs *= 1.3) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > giveUpAt) throw error;
      await sleep(Math.min(pauseMs, LONGEST_PAUSE_MS));
    }
  }
}
