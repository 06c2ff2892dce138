import type { ChildProcess } from 'node:child_process';
import type { RunningApi } from '@millrace/api';
import { monitored, startTogether, type RunningService } from '@millrace/service';
import { Settings, type Environment } from '@millrace/settings';
import { includeChild, Logger } from '@millrace/telemetry';
import { startNatsServer } from './nats-server.ts';
import { orderRobots } from './robots-fork.ts';
import { SERVICES, type ServiceName } from './services.ts';
import { exitOf, Supervisor, type Launch } from './supervisor.ts';

export interface Stack extends RunningService {
  settings: Settings;
  /** Absent where the api is not among the services. */
  url: string | undefined;
  loginLink: RunningApi['loginLink'] | undefined;
}

export interface Layout {
  here: readonly ServiceName[];
  /** Robot services for a child process that is started again if it crashes. */
  apart?: readonly ServiceName[];
}

/** Starts services on NATS, which it starts too unless the environment names a server. */
export function startStack(given: Environment, layout: Layout): Promise<Stack> {
  return monitored(new Settings(given), () => startAll(given, layout));
}

async function startAll(given: Environment, { here, apart = [] }: Layout): Promise<Stack> {
  const { nats: external, dataDir, logLevel } = new Settings(given);
  const logger = new Logger('cli', logLevel);
  // Loading blocks this thread, which would keep NATS waiting in the middle of a handshake.
  const [nats, modules] = await Promise.all([
    external ? undefined : startNatsServer(dataDir, logger),
    Promise.all(here.map((name) => SERVICES[name]())),
  ]);
  const environment = nats ? { ...given, MILLRACE_NATS_URL: nats.url } : given;
  const settings = new Settings(environment);

  const starting = modules.map(({ start }) => start(settings));
  try {
    const services = await startTogether([
      ...(apart.length > 0 ? [superviseRobots(apart, environment, logger)] : []),
      ...starting,
    ]);
    const api = (await starting[here.indexOf('api')]) as RunningApi | undefined;
    const stop = (): Promise<void> => services.stop().finally(() => nats?.stop());
    return { ...services, settings, url: api?.url, loginLink: api?.loginLink, stop };
  } catch (error) {
    await nats?.stop();
    throw error;
  }
}

async function superviseRobots(
  names: readonly ServiceName[],
  environment: Environment,
  logger: Logger,
): Promise<RunningService> {
  // Our own port speaks for the child too.
  const order = { names, environment: { ...environment, MILLRACE_MONITOR_PORT: '' } };
  let readyChild: ChildProcess | undefined;
  const launch = (): Launch => {
    const child = orderRobots(order);
    const ready = new Promise<void>((resolve, reject) => {
      child.once('message', () => {
        readyChild = child;
        includeChild('robots', child);
        resolve();
      });
      void exitOf(child).then((ending) => {
        reject(new Error(`The robot services ended with ${ending} as they started.`));
      });
    });
    return { child, ready };
  };
  const supervisor = await Supervisor.start('The process of the robot services', launch, logger);
  const { stopGraceMs } = new Settings(environment);
  return {
    stop: () => supervisor.stop(stopGraceMs),
    isReady: () => readyChild?.connected === true,
    failed: new Promise<never>(() => undefined),
  };
}
