import { uploadHandle } from '../robots/upload-handle.ts';
import { UPLOAD_STEP } from '../step.ts';
import { expected, suggestFrom, type Problem } from './problem.ts';
import type { WrittenStep } from './read-step.ts';
import { normalizeUse, type Use } from './use.ts';

export type LinkedStep = WrittenStep & { use: Use };

const NO_USE: Use = { entries: [], bundle: false, byOriginal: false };

/** Gives every step its inputs, and adds the step that handles uploads where none is written. */
export function linkSteps(steps: readonly WrittenStep[], names: readonly string[]): LinkedStep[] {
  const linked = steps.map((step): LinkedStep => {
    if (step.name === UPLOAD_STEP || step.robot.takes === 'none') return { ...step, use: NO_USE };
    const previous = names[names.indexOf(step.name) - 1] ?? UPLOAD_STEP;
    return { ...step, use: step.use ?? normalizeUse(previous) };
  });
  if (names.includes(UPLOAD_STEP)) return linked;
  const params = { result: false };
  const uploads = {
    name: UPLOAD_STEP,
    robot: uploadHandle,
    use: NO_USE,
    interpolate: true,
    params,
  };
  return [uploads, ...linked];
}

/** A JSON object keeps the order of its keys, except that whole numbers come first. */
export function orderWarnings(steps: readonly WrittenStep[], names: readonly string[]): Problem[] {
  const numbered = names.find((name) => /^(0|[1-9]\d*)$/.test(name));
  const unlinked = steps.find(
    ({ name, use, robot }) => !use && name !== UPLOAD_STEP && robot.takes !== 'none',
  );
  if (numbered === undefined || !unlinked || names.length < 2) return [];
  return [
    {
      code: null,
      path: ['steps', unlinked.name],
      message: `it has no "use", and steps with names such as "${numbered}" count as written first, in rising order`,
      suggestion: 'Give every step a "use".',
    },
  ];
}

export function graphProblems(steps: readonly LinkedStep[], names: readonly string[]): Problem[] {
  const known = [...new Set([UPLOAD_STEP, ...names])];
  const unknownUses = steps.flatMap(({ name, use }) =>
    use.entries
      .filter((entry) => !known.includes(entry.step))
      .map((entry): Problem => ({
        code: 'ASSEMBLY_STEP_UNKNOWN_USE',
        path: ['steps', name, 'use', ...entry.path],
        message: expected('the name of a step', entry.step),
        suggestion: suggestFrom(entry.step, known, 'steps'),
      })),
  );
  const cycle = findCycle(steps);
  if (!cycle) return unknownUses;
  return [
    ...unknownUses,
    {
      code: 'ASSEMBLY_INFINITE',
      path: ['steps', ...cycle.slice(0, 1), 'use'],
      message: `the steps form a cycle: ${cycle.map((name) => `"${name}"`).join(' uses ')}`,
      suggestion: `Let one of them use "${UPLOAD_STEP}" or a step outside the cycle.`,
    },
  ];
}

/** The names around a cycle, with the first one again at the end. */
function findCycle(steps: readonly LinkedStep[]): string[] | undefined {
  const byName = new Map(steps.map((step) => [step.name, step]));
  const cleared = new Set<string>();
  const trail: string[] = [];
  function search(names: readonly string[]): string[] | undefined {
    for (const name of names) {
      if (cleared.has(name)) continue;
      if (trail.includes(name)) return [...trail.slice(trail.indexOf(name)), name];
      trail.push(name);
      const cycle = search(byName.get(name)?.use.entries.map((entry) => entry.step) ?? []);
      if (cycle) return cycle;
      trail.pop();
      cleared.add(name);
    }
    return undefined;
  }
  return search([...byName.keys()]);
}
