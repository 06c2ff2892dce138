import { isOrdering, type Condition, type Operator } from './condition.ts';
import { patternOf } from './pattern.ts';
import { isAbsent, quantityOf, textOf } from './values.ts';

/** Null where a condition is left out: an ordering says nothing about a value that isn't there. */
type Test = (left: unknown, right: unknown) => boolean | null;

const TESTS: Record<Operator, Test> = {
  '=': looselyEquals,
  '==': looselyEquals,
  '!=': not(looselyEquals),
  '===': strictlyEquals,
  '!==': not(strictlyEquals),
  '<': ordering((order) => order < 0),
  '>': ordering((order) => order > 0),
  '<=': ordering((order) => order <= 0),
  '>=': ordering((order) => order >= 0),
  regex: matches,
  '!regex': not(matches),
  includes,
  '!includes': not(includes),
  empty: isEmpty,
  '!empty': not(isEmpty),
};

export function holds([left, operator, right]: Condition): boolean | null {
  return TESTS[operator](left, right);
}

/** Such as a size against "20 megs", which never holds and is surely a slip. */
export function ordersNumberAndText([left, operator, right]: Condition): boolean {
  if (!isOrdering(operator)) return false;
  const isText = (side: unknown): boolean =>
    typeof side === 'string' && quantityOf(side) === undefined;
  return (typeof left === 'number' && isText(right)) || (isText(left) && typeof right === 'number');
}

function not(test: (left: unknown, right: unknown) => boolean): Test {
  return (left, right) => !test(left, right);
}

/** Unlike in JavaScript, `""` doesn't equal 0 or false: it is how a condition says "absent". */
function looselyEquals(left: unknown, right: unknown): boolean {
  if (textOf(left) === textOf(right)) return true;
  if (typeof left === 'string' && typeof right === 'string') return false;
  const [a, b] = [left, right].map((side) =>
    typeof side === 'boolean' ? +side : quantityOf(side),
  );
  return a !== undefined && a === b;
}

function strictlyEquals(left: unknown, right: unknown): boolean {
  return JSON.stringify(left ?? '') === JSON.stringify(right ?? '');
}

function ordering(test: (order: number) => boolean): Test {
  return (left, right) => (isAbsent(left) || isAbsent(right) ? null : test(orderOf(left, right)));
}

/** NaN, for which no ordering holds, unless both are quantities or both are other text. */
function orderOf(left: unknown, right: unknown): number {
  const [a, b] = [quantityOf(left), quantityOf(right)];
  if (a !== undefined || b !== undefined) return (a ?? NaN) - (b ?? NaN);
  if (typeof left !== 'string' || typeof right !== 'string') return NaN;
  return Number(left > right) - Number(left < right);
}

function matches(left: unknown, right: unknown): boolean {
  return patternOf(textOf(right)).test(textOf(left));
}

function includes(left: unknown, right: unknown): boolean {
  if (Array.isArray(left)) return left.some((member) => looselyEquals(member, right));
  return textOf(left).includes(textOf(right));
}

function isEmpty(value: unknown): boolean {
  return typeof value === 'object' && value !== null ? Object.keys(value).length === 0 : !value;
}
