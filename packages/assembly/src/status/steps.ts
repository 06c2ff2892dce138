import { z } from 'zod';
import type { Reported } from '../events.ts';
import { typeOfMime } from '../file-types.ts';
import type { FileRecord } from '../file.ts';
import { UPLOAD_STEP, type Source, type Step } from '../step.ts';
import { seconds, sum } from './figures.ts';
import type { History } from './history.ts';

/** A step's place in the graph. */
export const stepNodeSchema = z.object({
  name: z.string(),
  robot: z.string(),
  use: z.array(z.string()).describe('The steps that it takes files from.'),
});
export type StepNode = z.infer<typeof stepNodeSchema>;

const offset = z.number().nullable();

export const stepProgressSchema = stepNodeSchema.extend({
  state: z.enum(['waiting', 'running', 'done', 'skipped', 'failed', 'stopped']),
  jobs: z.int().describe('How many have been ready so far.'),
  jobs_done: z.int(),
  files: z.int().describe('How many it has put out.'),
  skipped_files: z.int().describe("How many it left alone, for their type or their form's field."),
  start: offset.describe("Seconds from the assembly's start to that of its first finished job."),
  end: offset.describe("Seconds from the assembly's start to the end of its last finished job."),
  exec_time: z.number().describe('Seconds that its jobs ran, added up.'),
  queue_time: z.number().describe('Seconds that its jobs waited, added up.'),
});
export type StepProgress = z.infer<typeof stepProgressSchema>;

/** What has reached a step so far. */
interface Intake {
  jobs: number;
  skipped: number;
  /** Whether nothing more will. */
  isClosed: boolean;
}

/** How far each step has come. The log holds no job until it reports, so open ones are inferred. */
export function progressOfSteps(history: History): StepProgress[] {
  const reports = new Map([...history.steps.keys()].map((name) => [name, [] as Reported[]]));
  for (const report of history.reports) reports.get(report.step)?.push(report);
  const reportsOf = (name: string): Reported[] => reports.get(name) ?? [];

  const intakes = new Map<string, Intake>();
  const isDone = (name: string): boolean => {
    const step = history.steps.get(name);
    if (!step) return true;
    const { isClosed, jobs } = intakeOf(step);
    const own = reportsOf(name);
    const hasFailed = !step.task.ignoresErrors && own.some(({ failure }) => failure);
    return isClosed && wholeJobsIn(own) >= jobs && !hasFailed;
  };
  const intakeOf = (step: Step): Intake => {
    const { name } = step.task;
    const intake =
      intakes.get(name) ??
      (name === UPLOAD_STEP
        ? { jobs: history.uploads.length, skipped: 0, isClosed: history.uploadedAt !== undefined }
        : intakeFromSources(step, reportsOf, isDone));
    intakes.set(name, intake);
    return intake;
  };

  return [...history.steps.values()].map((step) => {
    const { name, robot } = step.task;
    const { jobs, skipped } = intakeOf(step);
    const own = reportsOf(name);
    return {
      name,
      robot,
      use: [...new Set(step.sources.map((source) => source.step))],
      state: stateOf(history, name, { jobs, isDone: isDone(name) }),
      jobs,
      jobs_done: wholeJobsIn(own),
      files: sum(own.map(({ files }) => files.length)),
      skipped_files: skipped,
      ...timingOf(own, history.opened?.at ?? 0),
    };
  });
}

/** A job that was split counts once, when its parts have been gathered. */
function wholeJobsIn(reports: readonly Reported[]): number {
  return reports.filter(({ parts, isPart }) => !parts && !isPart).length;
}

function intakeFromSources(
  step: Step,
  reportsOf: (name: string) => Reported[],
  isDone: (name: string) => boolean,
): Intake {
  const { sources, gathers, byOriginal } = step;
  if (sources.length === 0) return { jobs: 1, skipped: 0, isClosed: true };
  const offered = sources
    .filter(({ helps }) => !helps)
    .flatMap((source) =>
      reportsOf(source.step).flatMap(({ files }) => files.map((file) => ({ source, file }))),
    );
  const taken = offered.filter(({ source, file }) => takesFile(step, source, file));
  const open = sources.filter((source) => !isDone(source.step));
  const isHeld = open.some(({ helps }) => gathers || helps);
  const bundles = new Set(taken.map(({ file }) => byOriginal && file.original.id)).size;
  return {
    jobs: isHeld ? 0 : gathers ? bundles : taken.length,
    skipped: offered.length - taken.length,
    isClosed: open.length === 0,
  };
}

/** Whether a file that comes by this entry of a step's `use` is one for the step. */
export function takesFile({ accepts }: Step, { fields, helps }: Source, file: FileRecord): boolean {
  if (fields && !fields.some((field) => field === file.field)) return false;
  return helps || !accepts || accepts.some((type) => type === typeOfMime(file.mime));
}

function stateOf(
  { ended }: History,
  name: string,
  { jobs, isDone }: { jobs: number; isDone: boolean },
): StepProgress['state'] {
  const outcome = ended?.outcome;
  if (outcome?.kind === 'failed' && outcome.failure.step === name) return 'failed';
  if (isDone || outcome?.kind === 'completed') return jobs > 0 ? 'done' : 'skipped';
  if (outcome) return 'stopped';
  return jobs > 0 || name === UPLOAD_STEP ? 'running' : 'waiting';
}

function timingOf(
  reports: readonly Reported[],
  openedAt: number,
): Pick<StepProgress, 'start' | 'end' | 'exec_time' | 'queue_time'> {
  let [start, end, ranMs, queuedMs] = [Infinity, 0, 0, 0];
  for (const report of reports) {
    start = Math.min(start, report.at - report.ranMs);
    end = Math.max(end, report.at);
    ranMs += report.ranMs;
    queuedMs += report.queuedMs;
  }
  const since = (time: number): number | null =>
    reports.length > 0 ? seconds(Math.round(time - openedAt)) : null;
  return {
    start: since(start),
    end: since(end),
    exec_time: seconds(ranMs),
    queue_time: seconds(queuedMs),
  };
}
