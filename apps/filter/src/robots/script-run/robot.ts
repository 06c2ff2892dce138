import { AssemblyError, type scriptRun } from '@millrace/assembly';
import { hasVariables, isExpression, isLookup, ScriptError } from '@millrace/variables';
import type { Robot } from '@millrace/worker';

const robot: Robot<typeof scriptRun> = async ({ params, file, evaluate, warn }) => {
  const template = templateOf(params.script);
  const isFree = isLookup(template);
  try {
    const result = (await evaluate(['script'], template, file)) ?? null;
    return [{ pass: file, meta: { result, isError: false, isFree } }];
  } catch (error) {
    if (!(error instanceof AssemblyError && error.cause instanceof ScriptError)) throw error;
    const result = error.cause.message;
    warn(`The script failed for ${file.name}. Its error is in meta.result.`, result);
    return [{ pass: file, meta: { result, isError: true, isFree } }];
  }
};

export default robot;

/** A script is bare JavaScript unless it has a `${...}` that isn't in a template literal. */
function templateOf(script: string): string {
  // The line break ends a trailing comment.
  const wrapped = `\${${script}\n}`;
  if (hasVariables(script) && !script.includes('`')) return script;
  if (isExpression(wrapped)) return wrapped;
  // Quoted, malformed code gives its own syntax error, and a stray brace can't end the `${` early.
  return hasVariables(script) ? script : `\${eval(${JSON.stringify(script)})}`;
}
