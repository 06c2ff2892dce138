import { AssemblyError, type fileFilter, type ParamsOf } from '@millrace/assembly';
import {
  findFault,
  isUnary,
  judge,
  ordersNumberAndText,
  PatternError,
  show,
  type Condition,
  type Verdict,
} from '@millrace/conditions';
import type { RobotRun } from '@millrace/worker';

export type FilterRun = RobotRun<ParamsOf<typeof fileFilter>>;
type Param = 'accepts' | 'declines';

/** It names no file and no condition, so that it is public and is listed once for a step. */
const LEFT_OUT_WARNING =
  'A condition with <, <=, > or >= was left out, because a value that it compares is absent.';
const UNORDERED_WARNING =
  'A condition with <, <=, > or >= is false, because it compares a number with text that is no number or size.';

/** A form field can only say false in words. */
const FALSE_AS_TEXT: readonly unknown[] = ['false', '0'];

/** Whether the run's file matches `accepts` or `declines`. Undefined if that has no conditions. */
export async function judgeParam(run: FilterRun, param: Param): Promise<Verdict | undefined> {
  const written = run.params[param];
  if (written.length === 0) return undefined;
  if (typeof written !== 'string') {
    // The schema has checked that each is an array.
    const operands = (written as unknown[][]).map(withoutUnusedSide);
    const list = (await run.evaluate([param], operands, run.file)) as unknown[];
    return judgeList(run, param, list, written);
  }

  const value = await run.evaluate([param], written, run.file);
  if (value === written) {
    // As text it would be true for every file.
    const message = `The JavaScript in ${param} can't run while "interpolate" is off for it.`;
    throw new AssemblyError('FILE_FILTER_VALIDATION', message);
  }
  if (Array.isArray(value) && value.every(Array.isArray)) {
    return value.length === 0 ? undefined : judgeList(run, param, value, value);
  }
  const matches = Boolean(value) && !FALSE_AS_TEXT.includes(value);
  return { matches, explanation: `${show(written)} is ${show(value)}`, leftOut: [] };
}

function withoutUnusedSide(condition: unknown[]): unknown[] {
  return isUnary(condition[1]) ? condition.slice(0, 2) : condition;
}

function judgeList(run: FilterRun, param: Param, list: unknown[], written: unknown[]): Verdict {
  assertConditions(run, param, list);
  try {
    const verdict = judge(list, run.params.condition_type, written);
    const [leftOut] = verdict.leftOut;
    if (leftOut) run.warn(LEFT_OUT_WARNING, `${run.file.name}: in ${param}, ${leftOut}.`);
    const unordered = list.find(ordersNumberAndText);
    if (unordered)
      run.warn(UNORDERED_WARNING, `${run.file.name}: in ${param}, ${show(unordered)}.`);
    return verdict;
  } catch (error) {
    if (!(error instanceof PatternError)) throw error;
    const message = `A regular expression in ${param} could not be run for ${run.file.name}: ${error.message}.`;
    throw new AssemblyError('FILE_FILTER_VALIDATION', message);
  }
}

/** The schema couldn't check an operator or a pattern that comes from a variable. */
function assertConditions(
  { file }: FilterRun,
  param: Param,
  list: unknown[],
): asserts list is Condition[] {
  for (const [index, condition] of list.entries()) {
    const fault = findFault(condition);
    if (!fault) continue;
    const place = param + [index, ...fault.path].map((key) => `[${key}]`).join('');
    throw new AssemblyError(
      fault.kind === 'operator' ? 'FILE_FILTER_INVALID_OPERATOR' : 'FILE_FILTER_VALIDATION',
      `The ${fault.kind} of ${place} is not valid for ${file.name}.`,
      { detail: `${place}: expected ${fault.expected}, in ${show(condition)}.` },
    );
  }
}
