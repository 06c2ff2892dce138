import type { Scope, ScriptLimits } from '@millrace/variables';
import { pick, withoutAbsent, type JsonObject } from '../objects.ts';
import type { RobotDefinition } from '../robots/definition.ts';
import { splitRole, UPLOAD_STEP, type Source, type Step, type Task } from '../step.ts';
import { controlsSchema, type Controls } from './common-params.ts';
import { evaluate } from './evaluate.ts';
import type { LinkedStep } from './graph.ts';
import { expected, throwIfErrors } from './problem.ts';
import { validationCodeOf } from './robot-params.ts';
import { check, under } from './schema-problems.ts';

export interface Binding {
  scope: Scope;
  limits: ScriptLimits;
  /** Whether the steps come from a template. */
  isPrivate: boolean;
  /** The content of the stored credentials of this name, if there are any. */
  findCredentials: (name: string) => JsonObject | undefined;
}

/** Turns checked steps into the form that the log keeps and the planner runs. */
export async function bindSteps(steps: readonly LinkedStep[], binding: Binding): Promise<Step[]> {
  const usedBy = (users: readonly LinkedStep[]): Set<string> =>
    new Set(users.flatMap(({ use }) => use.entries.map((entry) => entry.step)));
  const [used, stored] = [usedBy(steps), usedBy(steps.filter(({ robot }) => robot.stores))];
  const bound: Step[] = [];
  for (const step of steps) {
    const controls = await resolveControls(step, binding);
    const credentials = await resolveCredentials(step, binding);
    const origin = { credentials, isPrivate: binding.isPrivate };
    const feedsStore = stored.has(step.name);
    // Stored files show where they come from, and for uploads that is `uploads`.
    const showsUnasked = feedsStore ? step.name !== UPLOAD_STEP : !used.has(step.name);
    const listed = controls.result ?? (showsUnasked && !step.robot.stores);
    bound.push({ ...bindStep(step, controls, origin), listed, feedsStore });
  }
  return bound;
}

async function resolve(step: LinkedStep, keys: string[], binding: Binding): Promise<JsonObject> {
  const { scope, limits, isPrivate } = binding;
  const site = { step: { ...step, isPrivate }, robot: step.robot, path: [] };
  return withoutAbsent(
    (await evaluate(pick(step.params, keys), scope, site, limits)) as JsonObject,
  );
}

async function resolveControls(step: LinkedStep, binding: Binding): Promise<Controls> {
  const values = await resolve(step, Object.keys(controlsSchema.shape), binding);
  const { value, problems } = check(controlsSchema, values, validationCodeOf(step.robot));
  throwIfErrors(under(['steps', step.name], problems), () => binding.isPrivate);
  return value as Controls;
}

async function resolveCredentials(
  step: LinkedStep,
  binding: Binding,
): Promise<Task['credentials']> {
  const { shape } = step.robot.params;
  if (!('credentials' in shape) || step.params.credentials === undefined) return undefined;
  const { credentials: name } = await resolve(step, ['credentials'], binding);
  const content = typeof name === 'string' ? binding.findCredentials(name) : undefined;
  if (content) return pick(content, Object.keys(shape));
  const message = expected("the name of this workspace's template credentials", name);
  const path = ['steps', step.name, 'credentials'];
  throwIfErrors(
    [{ code: 'TEMPLATE_CREDENTIALS_INJECTION_ERROR', path, message }],
    () => binding.isPrivate,
  );
  return undefined;
}

function bindStep(
  { name, robot, use, interpolate, params }: LinkedStep,
  controls: Controls,
  origin: Pick<Task, 'credentials' | 'isPrivate'>,
): Omit<Step, 'listed' | 'feedsStore'> {
  const { ignore_errors: ignored } = controls;
  const phases = robot.takes === 'none' ? ['import', 'execute'] : ['execute'];
  // Roles say how the files of one run differ, so they ask for a bundle even without `bundle_steps`.
  const asksForBundle = use.bundle || use.byOriginal || use.entries.some(({ role }) => role);
  return {
    task: {
      name,
      robot: robot.name,
      params: pick(params, Object.keys(robot.params.shape)),
      ...origin,
      userMeta: params.user_meta,
      outputMeta: params.output_meta,
      interpolate,
      ignoresErrors: Array.isArray(ignored)
        ? ignored.some((phase) => phases.includes(phase))
        : ignored,
    },
    service: robot.service,
    queue: controls.queue,
    sources: sourcesOf(use, robot),
    gathers: robot.takes === 'many' && asksForBundle,
    byOriginal: use.byOriginal,
    serves: robot.serves,
    accepts: controls.force_accept || !robot.accepts ? null : [...robot.accepts],
  };
}

/** A robot that works on one file gets its helpers' files beside that file, not as work of their own. */
function sourcesOf({ entries }: LinkedStep['use'], robot: RobotDefinition): Source[] {
  const helperRoles = ['text', ...(robot.helperRoles ?? [])];
  const isHelper = entries.map(
    ({ role }) => role !== null && helperRoles.includes(splitRole(role).kind),
  );
  const onlyHelpers = isHelper.every(Boolean);
  return entries.map(({ step, role, fields }, index) => ({
    step,
    role,
    fields,
    helps: robot.takes === 'one' && isHelper[index] === true && !(onlyHelpers && index === 0),
  }));
}
