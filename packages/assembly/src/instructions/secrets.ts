import { isObject, mapValues, type JsonObject } from '../objects.ts';
import { ROBOTS } from '../robots/catalogue.ts';
import { withoutUserInfo } from '../urls.ts';

const HIDDEN = '[hidden]';

/** Hidden anywhere, so that a secret under a misspelt or unknown name stays out of the status. */
const SECRET_LIKE = /passw|secret/i;

function isSecretKey(step: JsonObject, key: string): boolean {
  return SECRET_LIKE.test(key) || (ROBOTS.get(String(step.robot))?.secrets?.includes(key) ?? false);
}

export function isSecret(step: JsonObject, key: string, value: unknown): boolean {
  const json = JSON.stringify(value);
  return isSecretKey(step, key) || withoutUserInfo(json) !== json;
}

/** Every robot's, for a step that overrides a template's and so doesn't name its robot. */
const ANY_SECRET = new Set([...ROBOTS.values()].flatMap(({ secrets = [] }) => secrets));

/** A copy of `params` that is fit to show. */
export function hideSecrets(params: JsonObject): JsonObject {
  return mapValues(params, (value, key) =>
    key === 'steps' && isObject(value) ? mapValues(value, hideInStep) : hideIn(value, key),
  );
}

function hideInStep(step: unknown): unknown {
  if (!isObject(step)) return step;
  const hides = (key: string): boolean =>
    step.robot ? isSecretKey(step, key) : ANY_SECRET.has(key);
  return mapValues(step, (value, key) =>
    value !== null && hides(key) ? HIDDEN : hideIn(value, key),
  );
}

function hideIn(value: unknown, key = ''): unknown {
  if (value !== null && SECRET_LIKE.test(key)) return HIDDEN;
  if (typeof value === 'string') return withoutUserInfo(value);
  if (Array.isArray(value)) return value.map((inner) => hideIn(inner));
  return isObject(value) ? mapValues(value, hideIn) : value;
}
