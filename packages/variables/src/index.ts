export { isDeeperThan } from './depth.ts';
export { findSyntaxErrors, hasVariables, isExpression, isLookup } from './inspect.ts';
export { interpolate } from './interpolate.ts';
export type { Scope } from './lookup.ts';
export type { ScriptLimits } from './sandbox/protocol.ts';
export { ScriptError } from './script-error.ts';
