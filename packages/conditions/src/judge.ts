import { holds } from './compare.ts';
import { isOrdering, isUnary, type Condition } from './condition.ts';
import { isAbsent, quantityOf, show } from './values.ts';

export const CONDITION_TYPES = ['or', 'and'] as const;
export type ConditionType = (typeof CONDITION_TYPES)[number];

export interface Verdict {
  matches: boolean;
  /** The conditions that settled it, as written and with the values that were compared. */
  explanation: string;
  /** An explanation for each condition that was left out. */
  leftOut: string[];
}

const MAX_EXPLAINED = 20;

/**
 * Judges a list of conditions. `written` is the same list before its variables were replaced. A
 * list with nothing left in it matches nothing. Throws a `PatternError` for a regex that can't run.
 */
export function judge(
  conditions: readonly Condition[],
  type: ConditionType,
  written: readonly unknown[] = conditions,
): Verdict {
  const findings = conditions.map((condition, index) => ({
    condition,
    asWritten: written[index],
    result: holds(condition),
  }));
  const counted = findings.filter(({ result }) => result !== null);
  const decisiveResult = type === 'or';
  const decisive = counted.find(({ result }) => result === decisiveResult);

  const reasons = decisive ? [decisive] : findings;
  const sentences = reasons.slice(0, MAX_EXPLAINED).map(explain);
  if (reasons.length > MAX_EXPLAINED) sentences.push(`and ${reasons.length - MAX_EXPLAINED} more`);
  return {
    matches: decisive ? decisiveResult : type === 'and' && counted.length > 0,
    explanation: sentences.join('; '),
    leftOut: findings.filter(({ result }) => result === null).map(explain),
  };
}

interface Finding {
  condition: Condition;
  asWritten: unknown;
  result: boolean | null;
}

function explain({ condition, asWritten, result }: Finding): string {
  const [left, operator, right] = condition;
  const showSide = isOrdering(operator) ? showOrdered : showCompared;
  const comparison = isUnary(operator)
    ? `${showSide(left)} ${operator}`
    : `${showSide(left)} ${operator} ${showSide(right)}`;
  const outcome = result === null ? 'is left out' : `is ${String(result)}`;
  return `${show(asWritten)} ${outcome} (${comparison})`;
}

function showCompared(value: unknown): string {
  return isAbsent(value) ? `"" [${show(value)}]` : show(value);
}

function showOrdered(value: unknown): string {
  return show(quantityOf(value) ?? value);
}
