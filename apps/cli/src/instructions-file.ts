import { readFile } from 'node:fs/promises';
import {
  encodingOf,
  formatPath,
  JsonSyntaxError,
  parseLenientJson,
  readInstructions,
  type Instructions,
  type Problem,
} from '@millrace/assembly';
import type { Limits } from '@millrace/settings';
import { describeFileError } from './system/file-error.ts';

export interface InstructionsFile extends Pick<Instructions, 'steps' | 'problems'> {
  params: unknown;
}

export async function readInstructionsFile(
  path: string,
  limits: Limits,
): Promise<InstructionsFile> {
  const bytes = await readFile(path).catch((error: unknown) => {
    throw describeFileError(path, error);
  });
  try {
    const params = parseLenientJson(decode(bytes));
    return { params, ...readInstructions(params, limits) };
  } catch (error) {
    if (!(error instanceof JsonSyntaxError)) throw error;
    const problem: Problem = { code: 'INVALID_PARAMS_FIELD', path: [], message: error.message };
    return { params: undefined, steps: [], problems: [problem] };
  }
}

/** A legacy code page can't be told from another, so it is refused, not guessed. */
function decode(bytes: Buffer): string {
  const encoding = encodingOf(bytes);
  // A lone CR is a line end to an editor, and must be one to our line numbers.
  const text = new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, '\n');
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return text;
  } catch {
    const cause = `a byte that is not ${encoding.toUpperCase()} (save the file as UTF-8)`;
    throw JsonSyntaxError.at(cause, text, text.indexOf('\uFFFD'));
  }
}

export function describeProblem(file: string, problem: Problem): string {
  const { code, path, message, suggestion } = problem;
  const place = path.length > 0 ? `${formatPath(path)}: ` : '';
  const line = `${file}: ${code ? 'error' : 'warning'}: ${place}${message}`;
  return suggestion ? `${line}\n  ${suggestion}` : line;
}
