import { fork, type ChildProcess } from 'node:child_process';
import type { Environment } from '@millrace/settings';
import type { ServiceName } from './services.ts';

/** The first message to the process of the robot services. */
export interface RobotsOrder {
  names: readonly ServiceName[];
  environment: Environment;
}

let standby: ChildProcess | undefined;

/**
 * Lets the child load its libraries while this process loads its own, which is most of a start.
 * One that is never given an order ends with us.
 */
export function forkRobotsAhead(): void {
  standby = forkRobots();
  standby.unref();
  standby.channel?.unref();
}

export function orderRobots(order: RobotsOrder): ChildProcess {
  const child = standby ?? forkRobots();
  standby = undefined;
  child.ref();
  child.channel?.ref();
  // The callback takes the error of a child that has ended, which its exit tells as well.
  child.send(order, () => undefined);
  return child;
}

function forkRobots(): ChildProcess {
  return fork(new URL('robots-process.js', import.meta.url), {
    // Its stdout joins stderr, where the logs go. Detached for the sake of Ctrl-C.
    stdio: ['ignore', 2, 2, 'ipc'],
    detached: true,
  });
}
