import type { ErrorCode } from '../errors.ts';
import { withoutAbsent, type JsonObject, type JsonPath } from '../objects.ts';
import type { RobotDefinition } from '../robots/definition.ts';
import type { Task } from '../step.ts';
import { withoutValue } from './problem.ts';
import { check, type Checked } from './schema-problems.ts';

export function validationCodeOf(robot: RobotDefinition): ErrorCode {
  return robot.validationError ?? 'ROBOT_VALIDATION_BASE_ERROR';
}

/** Whether this path among a step's parameters leads into one of its robot's secrets. */
export function isSecretAt({ secrets = [] }: RobotDefinition, [param]: JsonPath): boolean {
  return secrets.includes(String(param));
}

export function checkParams(robot: RobotDefinition, params: JsonObject): Checked<JsonObject> {
  const checked = check(robot.params, withoutAbsent(params), validationCodeOf(robot));
  if (checked.value) return checked;
  return {
    problems: checked.problems.map((problem) =>
      isSecretAt(robot, problem.path) ? withoutValue(problem) : problem,
    ),
  };
}

/** Whether the step's `interpolate` keeps `${...}` as text at this path among its parameters. */
export function isLiteral(interpolate: Task['interpolate'], path: JsonPath): boolean {
  if (typeof interpolate === 'boolean') return !interpolate;
  return path.some((_, index) => interpolate[path.slice(0, index + 1).join('.')] === false);
}
