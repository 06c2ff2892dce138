import { ROBOTS } from '../robots/catalogue.ts';
import { isObject, type JsonObject } from './json.ts';
import { formatPath } from './problem.ts';
import { withoutAbsent } from './robot-params.ts';
import { isSecret } from './secrets.ts';

/** A request over its template: objects merge by key, arrays by index, and anything else replaces. */
export function mergeParams(template: JsonObject, request: JsonObject): JsonObject {
  return merge(template, overridesOf(request)) as JsonObject;
}

/** A top-level null overrides nothing, and nor does an empty map, which PHP encodes as `[]`. */
export function overridesOf(request: JsonObject): JsonObject {
  const isEmpty = (value: unknown): boolean =>
    typeof value === 'object' && Object.keys(value as object).length === 0;
  return Object.fromEntries(
    Object.entries(withoutAbsent(request)).filter(([, value]) => !isEmpty(value)),
  );
}

function merge(base: unknown, over: unknown): unknown {
  if (over === undefined) return base;
  if (Array.isArray(base) && Array.isArray(over)) {
    const length = Math.max(base.length, over.length);
    return Array.from({ length }, (_, index) => merge(base[index], over[index]));
  }
  if (!isObject(base) || !isObject(over)) return over;
  const merged = new Map(Object.entries(base));
  for (const [key, value] of Object.entries(over)) merged.set(key, merge(merged.get(key), value));
  return Object.fromEntries(merged);
}

/** With one of these changed, a step would take its secrets somewhere else. */
const STEERING_PARAMS = ['robot', 'credentials', 'host', 'url'];

/** What a request does that only the holder of the key's secret may do, if anything. */
export function privilegedPart(request: JsonObject, template: JsonObject = {}): string | undefined {
  const templateSteps = new Map(Object.entries(isObject(template.steps) ? template.steps : {}));
  for (const [name, step] of Object.entries(isObject(request.steps) ? request.steps : {})) {
    if (!isObject(step)) continue;
    const base = templateSteps.get(name);
    const locked = isObject(base) && holdsSecrets(base) ? steeringParamsOf(base) : ['credentials'];
    const key = locked.find((param) => step[param] !== undefined && !isSame(base, step, param));
    if (key) return formatPath(['steps', name, key]);
  }
  return undefined;
}

function holdsSecrets(step: JsonObject): boolean {
  const entries = Object.entries(withoutAbsent(step));
  return entries.some(([key, value]) => key === 'credentials' || isSecret(step, key, value));
}

function steeringParamsOf({ robot }: JsonObject): string[] {
  return [...STEERING_PARAMS, ...(ROBOTS.get(String(robot))?.steering ?? [])];
}

/** Repeating a step's robot changes nothing. Anything else could be used to guess at its values. */
function isSame(base: unknown, step: JsonObject, param: string): boolean {
  return param === 'robot' && isObject(base) && base.robot === step.robot;
}
