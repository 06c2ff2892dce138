import { parse, tokenizer, tokTypes, type Options } from 'acorn';
import { readLookup, type Lookup } from './lookup.ts';
import { ScriptError } from './script-error.ts';

export const OPENING = '${';

/** One `${...}`. */
export type Placeholder = Lookup | { source: string };

const SYNTAX: Options = { ecmaVersion: 2025 };

/** Splits a string into literal text and placeholders. Throws a `ScriptError` on bad syntax. */
export function parseTemplate(text: string): (string | Placeholder)[] {
  const parts: (string | Placeholder)[] = [];
  let at = 0;
  for (let open = text.indexOf(OPENING); open >= 0; open = text.indexOf(OPENING, at)) {
    if (open > at) parts.push(text.slice(at, open));
    const start = open + OPENING.length;
    const placeholder = readLookup(text, start) ?? readScript(text.slice(start));
    parts.push(placeholder);
    at = start + placeholder.source.length + 1;
  }
  if (at < text.length) parts.push(text.slice(at));
  return parts;
}

/** The program to run for a placeholder. A leading brace opens an object where it can. */
export function programOf(source: string): string {
  if (!source.trimStart().startsWith('{')) return source;
  const expression = `(${source}\n)`;
  try {
    parse(expression, SYNTAX);
    return expression;
  } catch {
    return source;
  }
}

function readScript(rest: string): Placeholder {
  try {
    const source = rest.slice(0, findClosingBrace(rest));
    parse(programOf(source), SYNTAX);
    return { source };
  } catch (error) {
    throw new ScriptError('syntax', `SyntaxError: ${(error as Error).message}`);
  }
}

/** Counts tokens, not characters, because strings, regexes and comments may hold braces. */
function findClosingBrace(rest: string): number {
  let depth = 0;
  for (const { type, start } of tokenizer(rest, SYNTAX)) {
    if (type === tokTypes.braceL || type === tokTypes.dollarBraceL) depth += 1;
    if (type === tokTypes.braceR) depth -= 1;
    if (depth < 0) return start;
  }
  throw new SyntaxError('"${" has no closing "}"');
}
