import { ROBOTS } from '../robots/catalogue.ts';
import { graphProblems, linkSteps, type LinkedStep } from './graph.ts';
import { isDeeperThan, isObject, mapValues, type JsonObject } from './json.ts';
import { unsupportedKeyWarnings } from './key-warnings.ts';
import { expected, type Problem } from './problem.ts';
import { readStep } from './read-step.ts';
import { HIDDEN, withoutAbsent } from './robot-params.ts';
import { under } from './schema-problems.ts';

export interface InstructionLimits {
  maxSteps: number;
  maxJsonDepth: number;
}

export interface Instructions {
  /** Fit to run only if no problem is an error. */
  steps: LinkedStep[];
  fields: JsonObject;
  problems: Problem[];
}

const UNSUPPORTED_KEYS = ['notify_url', 'notification_payload', 'redirect_url', 'quiet'];
const UNSUPPORTED_AUTH_KEYS = ['nonce', 'max_size', 'max_number_of_files', 'referer'];

/** Checks a request's `params`, or an instructions file, and finds every problem in one pass. */
export function readInstructions(params: unknown, limits: InstructionLimits): Instructions {
  const fatal = outerProblem(params, limits);
  if (fatal) return { steps: [], fields: {}, problems: [fatal] };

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
  const authKeys = isObject(given.auth) ? Object.keys(given.auth) : [];
  problems.push(
    ...graphProblems(steps, names),
    ...unsupportedKeyWarnings([], Object.keys(given), UNSUPPORTED_KEYS),
    ...unsupportedKeyWarnings(['auth'], authKeys, UNSUPPORTED_AUTH_KEYS),
  );
  return { steps, fields: isObject(given.fields) ? given.fields : {}, problems };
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
  const { steps, fields = {}, template_id: templateId } = withoutAbsent(params);
  if (templateId !== undefined) {
    const message = 'Millrace does not support templates';
    const suggestion = 'Send the template\'s "steps" in its place.';
    return { code: 'TEMPLATE_NOT_FOUND', path: ['template_id'], message, suggestion };
  }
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

/** Hidden in any step, so that a secret under a misspelt or unknown name stays out of the status. */
const SECRET_LIKE = /passw|secret/i;

/** A copy of valid `params` that is fit to store and show. */
export function hideSecrets(params: JsonObject): JsonObject {
  const hideIn = (object: JsonObject): JsonObject => {
    const secrets = ROBOTS.get(String(object.robot))?.secrets ?? [];
    const isSecret = (key: string): boolean => secrets.includes(key) || SECRET_LIKE.test(key);
    return mapValues(object, (value, key) => (value !== null && isSecret(key) ? HIDDEN : value));
  };
  return {
    ...params,
    auth: hideIn(params.auth as JsonObject),
    steps: mapValues(params.steps as JsonObject, (step) => hideIn(step as JsonObject)),
  };
}
