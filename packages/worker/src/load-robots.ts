import { folderOf, ROBOTS, type RobotDefinition, type RobotService } from '@millrace/assembly';
import type { LoadedRobot } from './job-run.ts';
import type { Robot } from './robot.ts';

export type Robots = ReadonlyMap<string, LoadedRobot>;

/** Makes the robot of each definition that names this folder as its `family`. */
type RobotFamily = (definition: RobotDefinition) => Robot;

/** The injection token of a service's `Robots`. */
export const SERVICE_ROBOTS = Symbol('Robots');

/** Each robot that the registry gives to this service: `/file/hash` is `file-hash/robot.js`. */
export async function loadRobots(service: RobotService, folder: URL): Promise<Robots> {
  const definitions = [...ROBOTS.values()].filter((robot) => robot.service === service);
  const loading = definitions.map(async (definition): Promise<[string, LoadedRobot]> => {
    const { name, family } = definition;
    const url = new URL(`${folderOf(definition)}/robot.js`, folder);
    const { default: code } = (await import(url.href)) as { default: Robot | RobotFamily };
    const run = family ? (code as RobotFamily)(definition) : (code as Robot);
    return [name, { definition, run }];
  });
  return new Map(await Promise.all(loading));
}
