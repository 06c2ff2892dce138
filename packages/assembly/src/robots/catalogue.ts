import type { RobotDefinition } from './definition.ts';
import * as registry from './registry.ts';

export const ROBOTS: ReadonlyMap<string, RobotDefinition> = new Map(
  Object.values<RobotDefinition>(registry).map((robot) => [robot.name, robot]),
);
