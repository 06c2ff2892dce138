export { isDeeperThan } from './depth.ts';
export {
  findSyntaxErrors,
  hasVariables,
  isExpression,
  isLookup,
  type SyntaxFault,
} from './inspect.ts';
export { interpolate, type InterpolateOptions } from './interpolate.ts';
export type { Scope } from './lookup.ts';
export type { ScriptLimits } from './sandbox/protocol.ts';
export { ScriptError, type ScriptErrorKind } from './script-error.ts';
