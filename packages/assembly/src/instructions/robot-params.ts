import type { ErrorCode } from '../errors.ts';
import type { RobotDefinition } from '../robots/definition.ts';
import type { Task } from '../step.ts';
import type { JsonObject } from './json.ts';
import type { JsonPath } from './problem.ts';
import { check, type Checked } from './schema-problems.ts';

export const HIDDEN = '[hidden]';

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
  for (const problem of checked.problems) {
    if (!robot.secrets?.includes(String(problem.path[0]))) continue;
    problem.message = problem.message.replace(/, got .*/s, `, got ${HIDDEN}`);
  }
  return checked;
}

/** Whether the step's `interpolate` keeps `${...}` as text at this path among its parameters. */
export function isLiteral(interpolate: Task['interpolate'], path: JsonPath): boolean {
  if (typeof interpolate === 'boolean') return !interpolate;
  return path.some((_, index) => interpolate[path.slice(0, index + 1).join('.')] === false);
}
