import { isPlain } from './lookup.ts';
import { ScriptError } from './script-error.ts';
import { OPENING, parseTemplate } from './template.ts';

export interface SyntaxFault {
  path: (string | number)[];
  message: string;
}

/** Whether any string in the value, at any depth, holds a `${`. Keys don't count. */
export function hasVariables(value: unknown): boolean {
  if (typeof value === 'string') return value.includes(OPENING);
  return typeof value === 'object' && value !== null && Object.values(value).some(hasVariables);
}

/** Whether the text, such as `${file.name}.zip`, can be interpolated without the sandbox. */
export function isLookup(text: string): boolean {
  const parts = tryParse(text);
  return (
    Array.isArray(parts) &&
    parts.every((part) => typeof part === 'string' || ('root' in part && isPlain(part)))
  );
}

/** Whether the text is one whole, well-formed `${...}`, whose value keeps its type. */
export function isExpression(text: string): boolean {
  const parts = tryParse(text);
  return Array.isArray(parts) && parts.length === 1 && typeof parts[0] === 'object';
}

/** The first syntax error of each string in the value. Nothing is run. */
export function findSyntaxErrors(value: unknown): SyntaxFault[] {
  if (typeof value === 'string') {
    const parts = tryParse(value);
    return Array.isArray(parts) ? [] : [{ path: [], message: parts.message }];
  }
  return childrenOf(value).flatMap(([key, child]) =>
    findSyntaxErrors(child).map(({ path, message }) => ({ path: [key, ...path], message })),
  );
}

export function childrenOf(value: unknown): [string | number, unknown][] {
  if (Array.isArray(value)) return [...value.entries()];
  return typeof value === 'object' && value !== null ? Object.entries(value) : [];
}

function tryParse(text: string): ReturnType<typeof parseTemplate> | ScriptError {
  try {
    return parseTemplate(text);
  } catch (error) {
    if (error instanceof ScriptError) return error;
    throw error;
  }
}
