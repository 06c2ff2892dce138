import { findSyntaxErrors, hasVariables } from '@millrace/variables';
import { isObject, pick, valueAt, withoutAbsent, type JsonObject } from '../objects.ts';
import { ROBOTS } from '../robots/catalogue.ts';
import type { RobotDefinition } from '../robots/definition.ts';
import { uploadHandle } from '../robots/upload-handle.ts';
import { UPLOAD_STEP, type Task } from '../step.ts';
import {
  COMMON_PARAMS,
  controlsSchema,
  outputParamsSchema,
  structureSchema,
} from './common-params.ts';
import { unknownKeyWarnings, unsupportedKeyWarnings } from './key-warnings.ts';
import { expected, suggestFrom, type Problem } from './problem.ts';
import { checkParams, isLiteral, isSecretAt, validationCodeOf } from './robot-params.ts';
import { check } from './schema-problems.ts';
import { normalizeUse, objectsInUse, type Use } from './use.ts';

/** One step, checked by itself. Its parameters may still hold variables. */
export interface WrittenStep {
  name: string;
  robot: RobotDefinition;
  /** Null where the step has no `use`. */
  use: Use | null;
  interpolate: Task['interpolate'];
  /** All of its keys, as written. */
  params: JsonObject;
}

const MAX_NAME_LENGTH = 200;

/** Adds what is wrong to `problems`, with paths that start inside the step. */
export function readStep(name: string, written: unknown, problems: Problem[]): WrittenStep | null {
  if (name === '' || name.length > MAX_NAME_LENGTH) {
    const message = expected(`a step name of 1 to ${MAX_NAME_LENGTH} characters`, name);
    problems.push({ code: 'INVALID_STEP_NAME', path: [], message });
  }
  if (!isObject(written)) {
    const message = expected('an object with a "robot"', written);
    problems.push({ code: 'ASSEMBLY_STEP_INVALID', path: [], message });
    return null;
  }
  const params = withoutAbsent(written);
  const robot = findRobot(params.robot, problems);
  if (!robot) return null;

  problems.push(...uploadStepProblems(name, robot, params), ...keyWarnings(robot, params));
  const structure = check(structureSchema, params, validationCodeOf(robot));
  for (const problem of structure.problems) {
    const isUse = problem.path[0] === 'use';
    problems.push(isUse ? { ...problem, code: 'ASSEMBLY_STEP_INVALID_USE' } : problem);
  }
  const { use, interpolate = true } = structure.value ?? {};
  const step = {
    name,
    robot,
    use: use === undefined ? null : normalizeUse(use),
    interpolate,
    params,
  };
  problems.push(...valueProblems(step));
  return step;
}

function findRobot(name: unknown, problems: Problem[]): RobotDefinition | undefined {
  const robot = typeof name === 'string' ? ROBOTS.get(name) : undefined;
  if (robot) return robot;
  const isName = typeof name === 'string';
  const unnamedCode = name === undefined ? 'ASSEMBLY_STEP_NO_ROBOT' : 'ASSEMBLY_STEP_INVALID_ROBOT';
  problems.push({
    code: isName ? 'ASSEMBLY_STEP_UNKNOWN_ROBOT' : unnamedCode,
    path: ['robot'],
    message: expected('a robot that Millrace has', name),
    suggestion: suggestFrom(isName ? name : '', [...ROBOTS.keys()], 'robots'),
  });
  return undefined;
}

function uploadStepProblems(name: string, robot: RobotDefinition, params: JsonObject): Problem[] {
  const handlesUploads = robot.name === uploadHandle.name;
  if (handlesUploads !== (name === UPLOAD_STEP)) {
    return [
      {
        code: handlesUploads ? 'INVALID_UPLOAD_HANDLE_STEP_NAME' : 'INVALID_STEP_NAME',
        path: [],
        message: `the name "${UPLOAD_STEP}" and the robot ${uploadHandle.name} only go together`,
        suggestion: 'Rename the step.',
      },
    ];
  }
  if (!handlesUploads || params.use === undefined) return [];
  const message = expected('no "use", since uploads are its input', params.use);
  return [{ code: 'ASSEMBLY_STEP_INVALID_USE', path: ['use'], message, suggestion: 'Remove it.' }];
}

function keyWarnings(robot: RobotDefinition, params: JsonObject): Problem[] {
  const unsupported = Object.keys(robot.unsupported ?? {});
  if (robot.takes === 'none') unsupported.push('use');
  const known = [...Object.keys(robot.params.shape), ...COMMON_PARAMS, ...unsupported];
  const keys = Object.keys(params);
  return [
    ...unsupportedKeyWarnings([], keys, unsupported),
    ...unknownKeyWarnings([], keys, known),
    ...objectsInUse(params.use).flatMap((inner) =>
      unknownKeyWarnings(['use', ...inner.path], inner.keys, inner.known),
    ),
    ...entryKeyWarnings(robot, params),
  ];
}

function entryKeyWarnings({ entryParams = {} }: RobotDefinition, params: JsonObject): Problem[] {
  return Object.entries(entryParams).flatMap(([param, known]) => {
    const entries = params[param];
    return Object.entries(isObject(entries) ? entries : {}).flatMap(([name, entry]) =>
      isObject(entry) ? unknownKeyWarnings([param, name], Object.keys(entry), [...known]) : [],
    );
  });
}

/** Checks all that can be known before any variable has a value. */
function valueProblems({ robot, params, interpolate }: WrittenStep): Problem[] {
  const code = validationCodeOf(robot);
  const awaitsVariables = ({ path }: Problem): boolean =>
    !robot.deferred?.includes(String(path[0])) &&
    !isLiteral(interpolate, path) &&
    hasVariables(valueAt(params, path));
  const faults = [
    ...check(controlsSchema, params, code).problems,
    ...check(outputParamsSchema, params, code).problems,
    ...checkParams(robot, params).problems,
  ];
  const interpolated = {
    ...robot.params.shape,
    ...controlsSchema.shape,
    ...outputParamsSchema.shape,
  };
  const syntaxErrors = findSyntaxErrors(pick(params, Object.keys(interpolated)))
    .filter(({ path }) => !isLiteral(interpolate, path))
    .map(({ path, message }) => ({
      code,
      path,
      message: isSecretAt(robot, path) ? 'a "${" starts no valid script' : message,
      suggestion: 'If it is meant as text, turn "interpolate" off for it.',
    }));
  return [...faults.filter((fault) => !awaitsVariables(fault)), ...syntaxErrors];
}
