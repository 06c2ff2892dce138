import type { ReactNode } from 'react';
import { formatAge } from '../format.ts';
import { Store, useStore } from '../store.ts';

const clock = new Store(Date.now());
setInterval(() => clock.set(Date.now()), 15_000);

/** How long ago a time of the API was, with the time itself on hover. */
export function Age({ of }: { of: string }): ReactNode {
  const date = new Date(of);
  const now = useStore(clock);
  return (
    <time dateTime={date.toISOString()} title={date.toLocaleString()}>
      {formatAge(date.getTime(), now)}
    </time>
  );
}
