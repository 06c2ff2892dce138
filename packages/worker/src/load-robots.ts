import { ROBOTS, type RobotService } from '@millrace/assembly';
import type { LoadedRobot } from './job-run.ts';
import type { Robot } from './robot.ts';

export type Robots = ReadonlyMap<string, LoadedRobot>;

/** The injection token of a service's `Robots`. */
export const SERVICE_ROBOTS = Symbol('Robots');

/** Each robot that the registry gives to this service: `/file/hash` is `file-hash/robot.js`. */
export async function loadRobots(service: RobotService, folder: URL): Promise<Robots> {
  const definitions = [...ROBOTS.values()].filter((robot) => robot.service === service);
  const loading = definitions.map(async (definition): Promise<[string, LoadedRobot]> => {
    const url = new URL(`${definition.name.slice(1).replace('/', '-')}/robot.js`, folder);
    const { default: run } = (await import(url.href)) as { default: Robot };
    return [definition.name, { definition, run }];
  });
  return new Map(await Promise.all(loading));
}
