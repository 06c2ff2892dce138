import { folderOf, ROBOTS, type RobotDefinition, type RobotService } from '@millrace/assembly';
import type { LoadedRobot } from './job-run.ts';
import type { Robot } from './robot.ts';

export type Robots = ReadonlyMap<string, LoadedRobot>;

/** Makes the robot of each definition that names this folder as its `family`. */
type RobotFamily = (definition: RobotDefinition) => Robot;

/** The injection token of a service's `Robots`. */
export const SERVICE_ROBOTS = Symbol('Robots');

/**
 * Each robot that the registry gives to this service: `/file/hash` is `file-hash/robot.js`. Its code
 * and libraries are loaded by its first job, so a start pays for none that goes unused.
 */
export function robotsOf(service: RobotService, folder: URL): Robots {
  const definitions = [...ROBOTS.values()].filter((robot) => robot.service === service);
  return new Map(
    definitions.map((definition) => {
      let loading: Promise<Robot> | undefined;
      const run: Robot = async (job) => (await (loading ??= load(definition, folder)))(job);
      return [definition.name, { definition, run }];
    }),
  );
}

async function load(definition: RobotDefinition, folder: URL): Promise<Robot> {
  const url = new URL(`${folderOf(definition)}/robot.js`, folder);
  const { default: code } = (await import(url.href)) as { default: Robot | RobotFamily };
  return definition.family ? (code as RobotFamily)(definition) : (code as Robot);
}
