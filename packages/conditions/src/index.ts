export { ordersNumberAndText } from './compare.ts';
export {
  findFault,
  isUnary,
  OPERATORS,
  type Condition,
  type Fault,
  type Operator,
} from './condition.ts';
export { CONDITION_TYPES, judge, type ConditionType, type Verdict } from './judge.ts';
export { PatternError, patternOf } from './pattern.ts';
export { show } from './values.ts';
