import { closest, distance } from 'fastest-levenshtein';
import { AssemblyError, type ErrorCode } from '../errors.ts';
import type { JsonPath } from '../objects.ts';
import { withoutUserInfo } from '../urls.ts';

export interface Problem {
  /** Null for a warning. */
  code: ErrorCode | null;
  path: JsonPath;
  message: string;
  suggestion?: string;
}

export function formatPath(path: JsonPath): string {
  const segments = path.map((key) => {
    if (typeof key === 'number') return `[${key}]`;
    const name = String(key);
    return /^[a-z_][\w-]*$/i.test(name) ? `.${name}` : `[${JSON.stringify(name)}]`;
  });
  return segments.join('').replace(/^\./, '') || '(top level)';
}

export function formatProblem({ path, message, suggestion }: Problem): string {
  return `${formatPath(path)}: ${message}.${suggestion ? ` ${suggestion}` : ''}`;
}

const MAX_SHOWN_LENGTH = 80;
const MAX_REASONS = 20;

function showValue(value: unknown): string {
  if (value === undefined) return 'nothing';
  // JSON has no NaN or Infinity, but a script or an instructions file may.
  if (typeof value === 'number') return String(value);
  const json = withoutUserInfo(JSON.stringify(value));
  return json.length > MAX_SHOWN_LENGTH ? `${json.slice(0, MAX_SHOWN_LENGTH)}…` : json;
}

export function expected(what: string, got: unknown): string {
  return `expected ${what}, got ${showValue(got)}`;
}

/** For a place whose value the reader must not learn. Its suggestion may hint at it, and goes too. */
export function withoutValue({ code, path, message }: Problem): Problem {
  const [wanted] = /^expected .*?(?=, got )/s.exec(message) ?? [];
  return { code, path, message: wanted ? `${wanted}, got [hidden]` : 'this is not valid' };
}

export function nearest(word: string, known: readonly string[]): string {
  return closest(word.slice(0, MAX_SHOWN_LENGTH), known);
}

/** Names the nearest known word if the given one looks like a slip of it, or else all of them. */
export function suggestFrom(word: string, known: readonly string[], plural: string): string {
  const guess = nearest(word, known);
  const isSlip = distance(word.toLowerCase(), guess.toLowerCase()) <= Math.ceil(guess.length / 4);
  return isSlip ? `Did you mean "${guess}"?` : `The ${plural} are: ${known.join(', ')}.`;
}

/**
 * Throws the first error among `problems`, with the further ones as its reason. A private value is
 * quoted only in the error's detail.
 */
export function throwIfErrors(
  problems: readonly Problem[],
  isPrivate: (path: JsonPath) => boolean = () => false,
): void {
  const errors = problems.filter(({ code }) => code !== null).slice(0, MAX_REASONS);
  const code = errors[0]?.code;
  if (!code) return;
  const [message = '', ...others] = errors.map((problem) =>
    formatProblem(isPrivate(problem.path) ? withoutValue(problem) : problem),
  );
  const hides = errors.some(({ path }) => isPrivate(path));
  throw new AssemblyError(code, message, {
    reason: others.join('\n') || undefined,
    detail: hides ? errors.map(formatProblem).join('\n') : undefined,
  });
}
