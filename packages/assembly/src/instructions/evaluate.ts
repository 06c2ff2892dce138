import { interpolate, ScriptError, type Scope, type ScriptLimits } from '@millrace/variables';
import { AssemblyError } from '../errors.ts';
import type { AssemblyInfo } from '../job.ts';
import type { JsonObject } from '../objects.ts';
import type { RobotDefinition } from '../robots/definition.ts';
import type { Task } from '../step.ts';
import { formatPath } from './problem.ts';
import { isLiteral, isSecretAt, validationCodeOf } from './robot-params.ts';

/** The variables that don't depend on a file. */
export function assemblyScope(assembly: AssemblyInfo, fields: JsonObject, now: number): Scope {
  return {
    account_id: assembly.authKey,
    assembly: { id: assembly.id, region: assembly.region, parent_id: assembly.parentId },
    date: { now },
    fields,
  };
}

export interface Site {
  step: Pick<Task, 'name' | 'interpolate' | 'isPrivate'>;
  robot: RobotDefinition;
  /** Where the value stands among the step's parameters. */
  path: readonly (string | number)[];
}

/** Interpolates a part of a step. A script that fails is an error that names its place. */
export async function evaluate(
  value: unknown,
  scope: Scope,
  { step, robot, path }: Site,
  limits: ScriptLimits,
  signal?: AbortSignal,
): Promise<unknown> {
  try {
    return await interpolate(value, scope, {
      limits,
      signal,
      isLiteral: (inner) => isLiteral(step.interpolate, [...path, ...inner]),
    });
  } catch (error) {
    if (!(error instanceof ScriptError)) throw error;
    const code = error.kind === 'timeout' ? 'INTERNAL_COMMAND_TIMEOUT' : validationCodeOf(robot);
    const place = [...path, ...error.path];
    const isSecret = isSecretAt(robot, place);
    // What a script throws may quote it; running into a limit says nothing about it.
    const hides = (isSecret || step.isPrivate) && ['syntax', 'thrown'].includes(error.kind);
    const cause = hides ? 'its script failed' : error.message;
    const detail = hides && !isSecret ? error.message : undefined;
    const message = `${formatPath(['steps', step.name, ...place])}: ${cause}`;
    const failure = new AssemblyError(code, message, { detail });
    failure.cause = error;
    throw failure;
  }
}
