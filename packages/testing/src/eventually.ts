import { setTimeout as sleep } from 'node:timers/promises';

/** Generous: it only bounds how long a test takes to fail. */
const PATIENCE_MS = 40_000;

/** Runs `check` until it stops throwing. */
export async function eventually<T>(
  check: () => T | Promise<T>,
  patienceMs = PATIENCE_MS,
): Promise<T> {
  const giveUpAt = Date.now() + patienceMs;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > giveUpAt) throw error;
      await sleep(25);
    }
  }
}
