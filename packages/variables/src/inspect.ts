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
  try {
    return parseTemplate(text).every(
      (part) => typeof part === 'string' || ('root' in part && isPlain(part)),
    );
  } catch (error) {
    if (error instanceof ScriptError) return false;
    throw error;
  }
}

/** The first syntax error of each string in the value. Nothing is run. */
export function findSyntaxErrors(value: unknown): SyntaxFault[] {
  if (typeof value === 'string') return faultsOfText(value);
  return childrenOf(value).flatMap(([key, child]) =>
    findSyntaxErrors(child).map(({ path, message }) => ({ path: [key, ...path], message })),
  );
}

export function childrenOf(value: unknown): [string | number, unknown][] {
  if (Array.isArray(value)) return [...value.entries()];
  return typeof value === 'object' && value !== null ? Object.entries(value) : [];
}

function faultsOfText(text: string): SyntaxFault[] {
  try {
    parseTemplate(text);
    return [];
  } catch (error) {
    if (error instanceof ScriptError) return [{ path: [], message: error.message }];
    throw error;
  }
}
