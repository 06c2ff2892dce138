export { ordersNumberAndText } from './compare.ts';
export { findFault, isUnary, type Condition, type Operator } from './condition.ts';
export { CONDITION_TYPES, judge, type Verdict } from './judge.ts';
export { PatternError, patternOf } from './pattern.ts';
export { show } from './values.ts';
