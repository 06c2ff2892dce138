import { PassingError } from './failure.ts';

const FIRST_DELAY_MS = 250;
const LONGEST_DELAY_MS = 10_000;
/** A server on the same machine can be reached even then. */
const OFFLINE_DELAY_MS = 2000;
/** About five minutes of them, which outlasts a tunnel or a restart of the server. */
const RETRIES = 35;

/** How long a request may show no sign of life before its connection counts as dead. */
export const SILENCE_MS = 30_000;

export interface Retrying {
  signal: AbortSignal;
  retries?: number;
  onRetry?: () => void;
}

/** Ends after `ms`, or sooner on the target's event. It rejects if the signal has aborted. */
export async function pause(
  ms: number,
  target: EventTarget,
  event: string,
  signal: AbortSignal,
): Promise<void> {
  signal.throwIfAborted();
  await new Promise<void>((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      target.removeEventListener(event, end);
      signal.removeEventListener('abort', end);
      resolve();
    };
    const timer = setTimeout(end, ms);
    target.addEventListener(event, end);
    signal.addEventListener('abort', end);
  });
  signal.throwIfAborted();
}

/**
 * Tries until a fault has lasted too long. An attempt that gets somewhere says so, which starts the
 * count anew. A device that knows itself to be offline never gives up.
 */
export async function withRetries<T>(
  attempt: (advanced: () => void) => Promise<T>,
  { signal, retries = RETRIES, onRetry }: Retrying,
): Promise<T> {
  let failures = 0;
  for (;;) {
    const wasOnline = navigator.onLine;
    try {
      return await attempt(() => (failures = 0));
    } catch (error) {
      signal.throwIfAborted();
      const isOffline = !wasOnline || !navigator.onLine;
      failures = isOffline ? 0 : failures + 1;
      if (!(error instanceof PassingError) || failures > retries) throw error;
      onRetry?.();
      const backOffMs = Math.min(FIRST_DELAY_MS * 2 ** (failures - 1), LONGEST_DELAY_MS);
      const delayMs = Math.max(isOffline ? OFFLINE_DELAY_MS : backOffMs, error.retryInMs);
      await pause(delayMs, window, 'online', signal);
    }
  }
}
