import { isDeeperThan } from '@millrace/variables';
import { isObject, withoutAbsent, type JsonObject } from '../objects.ts';
import { graphProblems, linkSteps, orderWarnings, type LinkedStep } from './graph.ts';
import { readAuthLimits, readOptions, type Options } from './options.ts';
import { expected, type Problem } from './problem.ts';
import { readStep } from './read-step.ts';
import { under } from './schema-problems.ts';

export interface InstructionLimits {
  maxSteps: number;
  maxJsonDepth: number;
}

export interface Instructions {
  /** Fit to run only if no problem is an error. */
  steps: LinkedStep[];
  fields: JsonObject;
  options: Options;
  problems: Problem[];
}

/** Checks a request's `params`, or an instructions file, and finds every problem in one pass. */
export function readInstructions(params: unknown, limits: InstructionLimits): Instructions {
  const fatal = outerProblem(params, limits);
  if (fatal) return { steps: [], fields: {}, options: readOptions({}).options, problems: [fatal] };

  const given = withoutAbsent(params as JsonObject);
  const written = Object.entries(given.steps as JsonObject);
  const names = written.map(([name]) => name);
  const problems: Problem[] = [];
  const readable = written.flatMap(([name, step]) => {
    const found: Problem[] = [];
    const read = readStep(name, step, found);
    problems.push(...under(['steps', name], found));
    return read ?? [];
  });
  const steps = linkSteps(readable, names);
  const { options, problems: optionProblems } = readOptions(given);
  problems.push(
    ...graphProblems(steps, names),
    ...orderWarnings(readable, names),
    ...optionProblems,
    ...readAuthLimits(given).problems,
  );
  return { steps, fields: isObject(given.fields) ? given.fields : {}, options, problems };
}

/** What makes it pointless to look at the steps. */
function outerProblem(params: unknown, limits: InstructionLimits): Problem | undefined {
  if (isDeeperThan(params, limits.maxJsonDepth)) {
    const message = `nested deeper than ${limits.maxJsonDepth} levels (MILLRACE_MAX_JSON_DEPTH)`;
    return { code: 'INVALID_PARAMS_FIELD', path: [], message };
  }
  if (!isObject(params)) {
    const message = expected('an object with "steps"', params);
    return { code: 'NO_OBJECT_PARAMS_FIELD', path: [], message };
  }
  const { steps, fields = {} } = withoutAbsent(params);
  // PHP encodes an empty map as [].
  if (!isObject(fields) && JSON.stringify(fields) !== '[]') {
    const message = expected('an object', fields);
    return { code: 'INVALID_PARAMS_FIELD', path: ['fields'], message };
  }
  return stepsProblem(steps, limits.maxSteps);
}

function stepsProblem(steps: unknown, maxSteps: number): Problem | undefined {
  const path = ['steps'];
  const suggestion = 'For example: {"steps": {"zipped": {"robot": "/file/compress"}}}';
  if (!isObject(steps)) {
    const code = steps === undefined ? 'ASSEMBLY_NO_STEPS' : 'ASSEMBLY_INVALID_STEPS';
    return { code, path, message: expected('an object of named steps', steps), suggestion };
  }
  const count = Object.keys(steps).length;
  if (count === 0) {
    const message = expected('at least one step', steps);
    return { code: 'ASSEMBLY_EMPTY_STEPS', path, message, suggestion };
  }
  if (count <= maxSteps) return undefined;
  const message = expected(`at most ${maxSteps} steps (MILLRACE_MAX_STEPS)`, count);
  return { code: 'ASSEMBLY_INVALID_STEPS', path, message };
}
