import { checkParams, type JsonObject, type RobotDefinition } from '@millrace/assembly';
import { hasVariables } from '@millrace/variables';

/**
 * Checks parameters whose variables are replaced. Where a value doesn't fit, a form field that was
 * left blank counts as absent, and the result of arithmetic is rounded.
 */
export function checkFilledIn(
  robot: RobotDefinition,
  params: JsonObject,
): ReturnType<typeof checkParams> {
  const strict = checkParams(robot, params);
  if (strict.value) return strict;
  const mended = { ...params };
  for (const key of strict.problems.map(({ path }) => String(path[0]))) {
    const value = params[key];
    if (value === '') mended[key] = undefined;
    else if (typeof value === 'number') mended[key] = Math.round(value);
  }
  const lenient = checkParams(robot, mended);
  return lenient.value ? lenient : strict;
}

/** A misspelt field must not make an unprotected archive without a word. */
export function emptySecrets(
  { secrets = [] }: RobotDefinition,
  written: JsonObject,
  filledIn: JsonObject,
): string[] {
  return secrets.filter((key) => hasVariables(written[key]) && (filledIn[key] ?? '') === '');
}
