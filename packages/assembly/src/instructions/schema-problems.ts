import type { z } from 'zod';
import type { ErrorCode } from '../errors.ts';
import { valueAt, type JsonPath } from '../objects.ts';
import { expected, nearest, type Problem } from './problem.ts';

type Issue = z.core.$ZodIssue;

export type Checked<T> = { value: T; problems: [] } | { value?: undefined; problems: Problem[] };

/** Parses `input`, and words each fault as a path, what was expected and what arrived. */
export function check<T>(schema: z.ZodType<T>, input: unknown, code: ErrorCode): Checked<T> {
  const result = schema.safeParse(input, { error: expectationOf });
  if (result.success) return { value: result.data, problems: [] };
  const problems = result.error.issues.flatMap(unfoldUnion).map((issue): Problem => {
    const got = valueAt(input, issue.path);
    const ownCode = issue.code === 'custom' ? (issue.params?.code as ErrorCode | undefined) : null;
    return {
      code: ownCode ?? code,
      path: issue.path,
      message: expected(issue.message, got),
      suggestion: suggestionFor(issue, got),
    };
  });
  return { problems };
}

export function under(prefix: JsonPath, problems: readonly Problem[]): Problem[] {
  return problems.map((problem) => ({ ...problem, path: [...prefix, ...problem.path] }));
}

const TYPE_NAMES: Readonly<Record<string, string>> = {
  array: 'an array',
  tuple: 'an array',
  object: 'an object',
  record: 'an object',
  boolean: 'true or false',
  int: 'an integer',
};

/** The wording for schemas that bring none of their own. */
function expectationOf(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case 'invalid_type':
      return TYPE_NAMES[issue.expected] ?? `a ${issue.expected}`;
    case 'invalid_value': {
      const values = issue.values.map((value) => JSON.stringify(value)).join(', ');
      return issue.values.length > 1 ? `one of ${values}` : values;
    }
    case 'too_small':
      return `${measureOf(issue.origin)} of at least ${issue.minimum}`;
    case 'too_big':
      return `${measureOf(issue.origin)} of at most ${issue.maximum}`;
    case 'unrecognized_keys':
      return `an object without ${issue.keys.map((key) => JSON.stringify(key)).join(', ')}`;
    case 'invalid_union':
      return [...new Set(issue.errors.map(([first]) => first?.message))].join(' or ');
    default:
      return undefined;
  }
}

function measureOf(origin: string): string {
  return origin === 'number' || origin === 'int' ? 'a number' : 'a length';
}

/** Where the input has the outer shape of one alternative, that one's complaints are the telling ones. */
function unfoldUnion(issue: Issue): Issue[] {
  if (issue.code !== 'invalid_union') return [issue];
  const fitting = issue.errors.find((inner) => inner.every(({ path }) => path.length > 0));
  if (!fitting) return [issue];
  return fitting.flatMap((inner) =>
    unfoldUnion({ ...inner, path: [...issue.path, ...inner.path] }),
  );
}

function suggestionFor(issue: Issue, got: unknown): string | undefined {
  if (issue.code !== 'invalid_value' || typeof got !== 'string') return undefined;
  return `The nearest is "${nearest(got, issue.values.map(String))}".`;
}
