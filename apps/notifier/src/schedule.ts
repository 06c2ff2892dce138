const RETRIES = 5;
const BACKOFF = 1.97;

/** The pause after a failed attempt, or null after the last. From 40 s, they add up to 20 minutes. */
export function pauseAfter(attempt: number, firstPauseMs: number): number | null {
  return attempt > RETRIES ? null : Math.round(firstPauseMs * BACKOFF ** (attempt - 1));
}
