import {
  AssemblyError,
  isDeeperThan,
  isObject,
  JsonSyntaxError,
  parseStrictJson,
  type JsonObject,
} from '@millrace/assembly';

export function parseJsonObject(
  name: 'params' | 'template',
  text: string,
  maxDepth: number,
): JsonObject {
  const code = name === 'params' ? 'INVALID_PARAMS_FIELD' : 'TEMPLATE_INVALID_JSON';
  let value: unknown;
  try {
    value = parseStrictJson(text);
  } catch (error) {
    if (!(error instanceof JsonSyntaxError)) throw error;
    throw new AssemblyError(code, `${name} is not valid JSON: ${error.message}.`);
  }
  if (isDeeperThan(value, maxDepth)) {
    throw new AssemblyError(
      code,
      `${name} is nested deeper than ${maxDepth} levels (MILLRACE_MAX_JSON_DEPTH).`,
    );
  }
  if (isObject(value)) return value;
  throw new AssemblyError(
    name === 'params' ? 'NO_OBJECT_PARAMS_FIELD' : code,
    `${name} must be a JSON object.`,
  );
}
