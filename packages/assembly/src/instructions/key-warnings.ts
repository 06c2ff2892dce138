import type { JsonPath } from '../objects.ts';
import { nearest, type Problem } from './problem.ts';

export function unsupportedKeyWarnings(
  path: JsonPath,
  keys: readonly string[],
  unsupported: readonly string[],
): Problem[] {
  const message = 'Millrace does not support this parameter, so it has no effect';
  return keys
    .filter((key) => unsupported.includes(key))
    .map((key) => ({ code: null, path: [...path, key], message, suggestion: 'Remove it.' }));
}

export function unknownKeyWarnings(path: JsonPath, keys: string[], known: string[]): Problem[] {
  return keys
    .filter((key) => !known.includes(key))
    .map((key) => ({
      code: null,
      path: [...path, key],
      message: 'unknown parameter, ignored',
      suggestion: `The nearest known one is "${nearest(key, known)}".`,
    }));
}
