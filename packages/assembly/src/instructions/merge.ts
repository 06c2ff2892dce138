import { isObject, withoutAbsent, type JsonObject } from '../objects.ts';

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
