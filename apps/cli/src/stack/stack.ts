import type { ChildProcess } from 'node:child_process';
import type { RunningApi } from '@millrace/api';
import { ROBOT_SERVICES } from '@millrace/assembly';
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

/** Starts services on NATS, which it starts too unless the environment names a server. */
export function startStack(given: Environment, names: readonly ServiceName[]): Promise<Stack> {
  return monitored(new Settings(given), () => startAll(given, names));
}

async function startAll(given: Environment, names: readonly ServiceName[]): Promise<Stack> {
  const { nats: external, dataDir, logLevel } = new Settings(given);
  const logger = new Logger('cli', logLevel);
  const nats = external ? undefined : await startNatsServer(dataDir, logger);
  const environment = nats ? { ...given, MILLRACE_NATS_URL: nats.url } : given;
  const settings = new Settings(environment);

  const robots = names.filter((name) => ROBOT_SERVICES.some((robot) => robot === name));
  let api: RunningApi | undefined;
  const startHere = async (name: ServiceName): Promise<RunningService> => {
    const service = await (await SERVICES[name]()).start(settings);
    if (name === 'api') api = service as RunningApi;
    return service;
  };
  try {
    const services = await startTogether([
      ...(robots.length > 0 ? [superviseRobots(robots, environment, logger)] : []),
      ...names.filter((name) => !robots.includes(name)).map(startHere),
    ]);
    const stop = (): Promise<void> => services.stop().finally(() => nats?.stop());
    return { ...services, settings, url: api?.url, loginLink: api?.loginLink, stop };
  } catch (error) {
    await nats?.stop();
    throw error;
  }
}

/** Decoders read strangers' files, so their crash must not take the api with it. */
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
