import type { Scope, ScriptLimits } from '@millrace/variables';
import type { RobotDefinition } from '../robots/definition.ts';
import { splitRole, type Source, type Step } from '../step.ts';
import { controlsSchema, type Controls } from './common-params.ts';
import { evaluate } from './evaluate.ts';
import type { LinkedStep } from './graph.ts';
import { pick, type JsonObject } from './json.ts';
import { throwIfErrors } from './problem.ts';
import { validationCodeOf, withoutAbsent } from './robot-params.ts';
import { check, under } from './schema-problems.ts';

export interface Binding {
  scope: Scope;
  limits: ScriptLimits;
  seal: (secret: string) => string;
}

/** Turns checked steps into the form that the log keeps and the planner runs. */
export async function bindSteps(steps: readonly LinkedStep[], binding: Binding): Promise<Step[]> {
  const used = new Set(steps.flatMap(({ use }) => use.entries.map((entry) => entry.step)));
  const bound: Step[] = [];
  for (const step of steps) {
    const controls = await resolveControls(step, binding);
    bound.push(bindStep(step, controls, used.has(step.name), binding.seal));
  }
  return bound;
}

async function resolveControls(step: LinkedStep, { scope, limits }: Binding): Promise<Controls> {
  const { robot } = step;
  const written = pick(step.params, Object.keys(controlsSchema.shape));
  const values = (await evaluate(written, scope, { step, robot, path: [] }, limits)) as JsonObject;
  const { value, problems } = check(controlsSchema, withoutAbsent(values), validationCodeOf(robot));
  throwIfErrors(under(['steps', step.name], problems));
  return value as Controls;
}

function bindStep(
  { name, robot, use, interpolate, params }: LinkedStep,
  controls: Controls,
  isUsed: boolean,
  seal: Binding['seal'],
): Step {
  const secretKeys = robot.secrets ?? [];
  const openKeys = Object.keys(robot.params.shape).filter((key) => !secretKeys.includes(key));
  const secrets = pick(params, secretKeys);
  const { ignore_errors: ignored } = controls;
  const phases = robot.takes === 'none' ? ['import', 'execute'] : ['execute'];
  // Roles say how the files of one run differ, so they ask for a bundle even without `bundle_steps`.
  const asksForBundle = use.bundle || use.byOriginal || use.entries.some(({ role }) => role);
  return {
    task: {
      name,
      robot: robot.name,
      params: pick(params, openKeys),
      sealedParams: Object.keys(secrets).length > 0 ? seal(JSON.stringify(secrets)) : null,
      userMeta: params.user_meta,
      outputMeta: params.output_meta,
      interpolate,
      ignoresErrors: Array.isArray(ignored) ? ignored.some((phase) => phases.includes(phase)) : ignored,
    },
    service: robot.service,
    queue: controls.queue,
    sources: sourcesOf(use, robot),
    gathers: robot.takes === 'many' && asksForBundle,
    byOriginal: use.byOriginal,
    accepts: controls.force_accept || !robot.accepts ? null : [...robot.accepts],
    listed: controls.result ?? !isUsed,
  };
}

/** A robot that works on one file gets its helpers' files beside that file, not as work of their own. */
function sourcesOf({ entries }: LinkedStep['use'], robot: RobotDefinition): Source[] {
  const helperRoles = ['text', ...(robot.helperRoles ?? [])];
  const isHelper = entries.map(({ role }) => role !== null && helperRoles.includes(splitRole(role).kind));
  const onlyHelpers = isHelper.every(Boolean);
  return entries.map(({ step, role, fields }, index) => ({
    step,
    role,
    fields,
    helps: robot.takes === 'one' && isHelper[index] === true && !(onlyHelpers && index === 0),
  }));
}
