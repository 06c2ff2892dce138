import type { ErrorCode } from '../errors.ts';
import type { RobotDefinition } from '../robots/definition.ts';
import type { Task } from '../step.ts';
import type { JsonObject } from './json.ts';
import { withoutValue, type JsonPath } from './problem.ts';
import { check, type Checked } from './schema-problems.ts';

export function validationCodeOf(robot: RobotDefinition): ErrorCode {
  return robot.validationError ?? 'ROBOT_VALIDATION_BASE_ERROR';
}

/** A null or absent parameter takes its default. */
export function withoutAbsent(params: JsonObject): JsonObject {
  return Object.fromEntries(
    Object.entries(params).filter(([, value]) => value !== null && value !== undefined),
  );
}

export function checkParams(robot: RobotDefinition, params: JsonObject): Checked<JsonObject> {
  const checked = check(robot.params, withoutAbsent(params), validationCodeOf(robot));
  if (checked.value) return checked;
  const isSecret = (key: PropertyKey | undefined): boolean =>
    robot.secrets?.includes(String(key)) ?? false;
  return {
    problems: checked.problems.map((problem) =>
      isSecret(problem.path[0]) ? withoutValue(problem) : problem,
    ),
  };
}

/** Whether the step's `interpolate` keeps `${...}` as text at this path among its parameters. */
export function isLiteral(interpolate: Task['interpolate'], path: JsonPath): boolean {
  if (typeof interpolate === 'boolean') return !interpolate;
  return path.some((_, index) => interpolate[path.slice(0, index + 1).join('.')] === false);
}
