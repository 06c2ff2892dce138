import { PatternError, patternOf } from './pattern.ts';
import { textOf } from './values.ts';

export const OPERATORS = [
  '=',
  '==',
  '===',
  '!=',
  '!==',
  '<',
  '>',
  '<=',
  '>=',
  'regex',
  '!regex',
  'includes',
  '!includes',
  'empty',
  '!empty',
] as const;
export type Operator = (typeof OPERATORS)[number];

export type Condition = readonly [left: unknown, operator: Operator, right?: unknown];

export interface Fault {
  kind: 'shape' | 'operator' | 'pattern';
  /** From the condition to the member at fault. */
  path: number[];
  /** The phrase that follows "expected". */
  expected: string;
}

export function isOrdering(operator: Operator): boolean {
  return /^[<>]/.test(operator);
}

/** Whether the operator reads only its left side. */
export function isUnary(operator: unknown): boolean {
  return operator === 'empty' || operator === '!empty';
}

/**
 * What keeps a value from being a `Condition`. A member for which `isPending` is true has no value
 * yet, so it is not checked.
 */
export function findFault(
  value: unknown,
  isPending: (member: unknown) => boolean = () => false,
): Fault | undefined {
  const members: unknown[] = Array.isArray(value) ? value : [];
  const [, operator, right] = members;
  if (members.length !== 3 && !(members.length === 2 && isUnary(operator))) {
    return { kind: 'shape', path: [], expected: 'a condition as [value, operator, value]' };
  }
  if (!OPERATORS.includes(operator as Operator) && !isPending(operator)) {
    return { kind: 'operator', path: [1], expected: `one of the operators ${OPERATORS.join(' ')}` };
  }
  const hasPattern = (operator === 'regex' || operator === '!regex') && !isPending(right);
  return hasPattern ? findPatternFault(textOf(right)) : undefined;
}

function findPatternFault(source: string): Fault | undefined {
  try {
    patternOf(source);
    return undefined;
  } catch (error) {
    if (!(error instanceof PatternError)) throw error;
    return { kind: 'pattern', path: [2], expected: `an RE2 regular expression (${error.message})` };
  }
}
