import { setImmediate } from 'node:timers/promises';

const ITEMS_PER_TURN = 64;

/** Maps in order, and lets the event loop turn: other jobs' heartbeats share it. */
export async function mapInTurns<T, U>(
  items: readonly T[],
  map: (item: T) => U | Promise<U>,
): Promise<U[]> {
  const mapped: U[] = [];
  for (const item of items) {
    mapped.push(await map(item));
    if (mapped.length % ITEMS_PER_TURN === 0) await setImmediate();
  }
  return mapped;
}
