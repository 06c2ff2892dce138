import type { fileFilter } from '@millrace/assembly';
import type { Robot } from '@millrace/worker';
import { decide, type Ruling } from '../decide.ts';
import { judgeParam, type FilterRun } from './judge-param.ts';

const robot: Robot<typeof fileFilter> = async (run) =>
  decide(run, await rule(run), 'FILE_FILTER_DECLINED_FILE');

export default robot;

async function rule(run: FilterRun): Promise<Ruling> {
  const accepts = await judgeParam(run, 'accepts');
  if (accepts && !accepts.matches) {
    return { passed: false, explanation: `accepts does not match: ${accepts.explanation}.` };
  }
  const declines = await judgeParam(run, 'declines');
  if (declines?.matches) {
    return { passed: false, explanation: `declines matches: ${declines.explanation}.` };
  }

  const reasons: string[] = [];
  if (accepts) reasons.push(`accepts matches: ${accepts.explanation}.`);
  if (declines) reasons.push(`declines does not match: ${declines.explanation}.`);
  return { passed: true, explanation: reasons.join(' ') || 'There are no conditions.' };
}
