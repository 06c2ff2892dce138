import { messageOf } from '@millrace/assembly';
import { Settings, type Environment } from '@millrace/settings';
import { monitored } from './monitor.ts';
import type { RunningService, StartService } from './service.ts';

/** Resolves on the first SIGINT or SIGTERM. A second one of the same kind ends the process at once. */
export function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM']) {
      process.once(signal, () => {
        resolve();
      });
    }
  });
}

/** Starts services side by side. If one fails to start, the others are stopped. */
export async function startTogether(
  starting: readonly Promise<RunningService>[],
): Promise<RunningService> {
  const outcomes = await Promise.allSettled(starting);
  const started = outcomes.flatMap((outcome) => ('value' in outcome ? [outcome.value] : []));
  const stop = async (): Promise<void> => {
    await Promise.all(started.map((service) => service.stop()));
  };
  const failure = outcomes.find((outcome) => outcome.status === 'rejected');
  const isReady = (): boolean => started.every((service) => service.isReady());
  if (!failure) return { stop, isReady, failed: Promise.race(started.map(({ failed }) => failed)) };
  await stop();
  throw failure.reason;
}

/** The whole life of a process that runs services and nothing else. */
export async function runAlone(
  start: StartService,
  environment: Environment = process.env,
): Promise<never> {
  const stopped = stopSignal();
  try {
    const settings = new Settings(environment);
    const service = await monitored(settings, () => start(settings));
    const failure = await Promise.race([stopped, service.failed]);
    await service.stop();
    if (failure) throw failure;
    process.exit(0);
  } catch (error) {
    console.error(messageOf(error));
    process.exit(1);
  }
}
