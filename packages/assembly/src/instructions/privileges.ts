import { isObject, withoutAbsent, type JsonObject } from '../objects.ts';
import { ROBOTS } from '../robots/catalogue.ts';
import type { RobotDefinition } from '../robots/definition.ts';
import { formatPath } from './problem.ts';
import { isSecret } from './secrets.ts';

/** With one of these changed, a step would take its secrets somewhere else. */
const STEERING_PARAMS = ['robot', 'credentials', 'host', 'url'];

export function steeringParamsOf(robot: RobotDefinition | undefined): string[] {
  return [...STEERING_PARAMS, ...(robot?.steering ?? [])];
}

/** What a request does that only the holder of the key's secret may do, if anything. */
export function privilegedPart(request: JsonObject, template: JsonObject = {}): string | undefined {
  const templateSteps = new Map(Object.entries(isObject(template.steps) ? template.steps : {}));
  for (const [name, step] of Object.entries(isObject(request.steps) ? request.steps : {})) {
    if (!isObject(step)) continue;
    const base = templateSteps.get(name);
    const locked =
      isObject(base) && holdsSecrets(base)
        ? steeringParamsOf(ROBOTS.get(String(base.robot)))
        : ['credentials'];
    const key = locked.find((param) => step[param] !== undefined && !isSame(base, step, param));
    if (key) return formatPath(['steps', name, key]);
  }
  return undefined;
}

function holdsSecrets(step: JsonObject): boolean {
  const entries = Object.entries(withoutAbsent(step));
  return entries.some(([key, value]) => key === 'credentials' || isSecret(step, key, value));
}

/** Repeating a step's robot changes nothing. Anything else could be used to guess at its values. */
function isSame(base: unknown, step: JsonObject, param: string): boolean {
  return param === 'robot' && isObject(base) && base.robot === step.robot;
}
