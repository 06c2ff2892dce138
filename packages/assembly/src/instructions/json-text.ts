import JSON5 from 'json5';
import { messageOf } from '../errors.ts';

export class JsonSyntaxError extends Error {
  override readonly name = 'JsonSyntaxError';

  constructor(cause: string, line: number, column: number) {
    super(`${cause} at line ${line}, column ${column}`);
  }

  static at(cause: string, text: string, offset: number): JsonSyntaxError {
    const lines = text.slice(0, offset).split('\n');
    return new JsonSyntaxError(cause, lines.length, (lines.at(-1)?.length ?? 0) + 1);
  }
}

/** JSON as people type it: with comments, trailing commas, single quotes or unquoted keys. */
export function parseLenientJson(text: string): unknown {
  try {
    return JSON5.parse(text);
  } catch (error) {
    const { lineNumber, columnNumber } = error as { lineNumber: number; columnNumber: number };
    const cause = messageOf(error).replace(/^JSON5: | at \d+:\d+$/g, '');
    throw new JsonSyntaxError(cause, lineNumber, columnNumber);
  }
}

export function parseStrictJson(text: string): unknown {
  const json = text.replace(/^\uFEFF/, '');
  try {
    return JSON.parse(json);
  } catch (error) {
    // V8 doesn't always say where it stopped, and may quote secrets. The lenient parser does neither.
    parseLenientJson(json);
    const position = /at position (\d+)/.exec(messageOf(error))?.[1];
    const offset = position ? Number(position) : Math.max(0, json.search(/,\s*]|\/[/*]|'/));
    const cause = 'a comment, trailing comma, single quote or unquoted key, which JSON forbids,';
    throw JsonSyntaxError.at(cause, json, offset);
  }
}
