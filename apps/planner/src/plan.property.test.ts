import { derivedId, History, progressOfSteps } from '@millrace/assembly';
import fc from 'fast-check';
import { openingEvents, reportOf, stepsOf, upload } from '../test/simulation.ts';
import { Plan } from './plan.ts';

const fields = fc.option(fc.subarray(['x', 'y'], { minLength: 1 }), { nil: undefined, freq: 2 });
const role = fc.constantFrom(undefined, undefined, undefined, 'text', 'base', 'part_1', 'part_2');

/** Each step uses only earlier ones, so the graph has no cycle. */
const graphs = fc
  .array(
    fc.record({
      robot: fc.constantFrom(
        '/file/hash',
        '/file/compress',
        '/file/hash',
        '/file/compress',
        '/http/import',
      ),
      entries: fc.array(fc.record({ pick: fc.nat(), as: role, fields }), {
        minLength: 1,
        maxLength: 3,
      }),
      bundle_steps: fc.boolean(),
      group_by_original: fc.boolean(),
      ignore_errors: fc.constantFrom(true, true, true, false),
    }),
    { minLength: 1, maxLength: 6 },
  )
  .map((steps) =>
    Object.fromEntries(
      steps.map(({ robot, entries, ignore_errors, ...use }, index) => {
        const nameOf = (pick) =>
          pick % (index + 1) === 0 ? ':original' : `s${(pick % (index + 1)) - 1}`;
        const listed = entries.map(({ pick, ...entry }) => ({ name: nameOf(pick), ...entry }));
        return [
          `s${index}`,
          { robot, url: 'http://x', ignore_errors, use: { steps: listed, ...use } },
        ];
      }),
    ),
  );

const uploadLists = fc
  .array(fc.constantFrom('x', 'y'), { maxLength: 4 })
  .map((names) => names.map((field, index) => upload(`u${index}`, { field })));

/** A stand-in robot whose output depends on all of its inputs and on their order. */
function work(job) {
  const file = job.inputs[0]?.file ?? upload(job.task.name);
  if (job.task.name === ':original') return reportOf(job);
  const digest = derivedId(
    job.task.name,
    ...job.inputs.map((input) => `${input.file.id} ${input.role}`),
    job.stage?.part?.n ?? '',
    ...(job.stage?.files ?? []).map(({ id }) => id),
  );
  const roll = parseInt(digest[0], 16);
  if (!job.stage && roll % 4 === 1) return { ...reportOf(job, []), parts: [{ n: 0 }, { n: 1 }] };
  if (roll === 0) return reportOf(job, [], { code: 'INVALID_INPUT_ERROR', message: 'bad' });
  if (roll < 3) return reportOf(job, []);
  if (roll < 7) return reportOf(job, [file]);
  return reportOf(
    job,
    (roll < 13 ? [0] : [0, 1]).map((n) => ({ ...file, id: derivedId(digest, n) })),
  );
}

/**
 * Plays an assembly to its end. `choose(n)` picks which of the events that could come next does,
 * and whether an event that has come already comes again.
 */
function play(steps, uploads, choose, jobWindow = 3) {
  const [plan, history, log, jobIds] = [new Plan(), new History(), [], []];
  const reports = [];
  const waitingUploads = uploads.map((file) => ({ type: 'uploaded', at: 0, files: [file] }));
  const append = (event) => {
    log.push(event);
    history.apply(event);
    for (const { job } of plan.apply(event)) {
      jobIds.push(job.id);
      reports.push({ ...work(job), isPart: job.stage?.kind === 'part' });
    }
  };
  openingEvents(steps, uploads.length, { jobWindow }).forEach(append);
  while (!plan.ending(0)) {
    const choices = reports.length + Math.min(1, waitingUploads.length);
    if (choices === 0) throw new Error('The assembly is stuck.');
    const choice = choose(choices);
    append(choice < reports.length ? reports.splice(choice, 1)[0] : waitingUploads.shift());
    if (choose(3) === 1) append(log[choose(log.length)]);
  }
  const results = history.reports.map(({ jobId, files }) => [jobId, files.map(({ id }) => id)]);
  return {
    ending: plan.ending(0),
    results: Object.fromEntries(results),
    jobIds,
    unreported: reports.length,
    log,
  };
}

it('ends with the same results, however the events are shuffled and repeated', async () => {
  const seen = { completed: 0, failed: 0, warned: 0, large: 0, split: 0 };
  const property = fc.asyncProperty(
    graphs,
    uploadLists,
    fc.infiniteStream(fc.nat()),
    async (graph, uploads, dice) => {
      const steps = await stepsOf(graph);
      const orderly = play(steps, uploads, () => 0);
      const shuffled = play(steps, uploads, (count) => dice.next().value % count);

      expect(shuffled.ending).toEqual(orderly.ending);
      expect(new Set(shuffled.jobIds).size).toBe(shuffled.jobIds.length);
      if (orderly.ending.outcome.kind === 'completed') {
        expect(shuffled.results).toEqual(orderly.results);
        expect(shuffled.unreported).toBe(0);
      }
      const successor = new Plan();
      const replanned = shuffled.log.flatMap((event) => successor.apply(event));
      expect(replanned.map(({ job }) => job.id)).toEqual(shuffled.jobIds);

      seen[orderly.ending.outcome.kind] += 1;
      seen.warned += Number(orderly.ending.warnings.length > 0);
      seen.split += Number(orderly.log.some(({ isPart }) => isPart));
      seen.large += Number(orderly.jobIds.length > 20);
    },
  );
  await fc.assert(property, { seed: 2026, numRuns: 1000 });
  // The generators reach each kind of case, so none of the checks above is idle.
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(20);
});

it("has sent the jobs that the API's view of the steps infers, after every event", async () => {
  let compared = 0;
  const property = fc.asyncProperty(
    graphs,
    uploadLists,
    fc.infiniteStream(fc.nat()),
    async (graph, uploads, dice) => {
      // The view counts a job once it is ready, which without a window is when it is sent.
      const choose = (count) => dice.next().value % count;
      const { log } = play(await stepsOf(graph), uploads, choose, Infinity);
      const [plan, history, sent] = [new Plan(), new History(), []];
      for (const event of log) {
        history.apply(event);
        sent.push(...plan.apply(event).map(({ job }) => job));
        // The plan stops at a failure, and the view can't tell which job a failed part gives up.
        if (event.failure && (event.isPart || plan.ending(0))) return;
        const steps = progressOfSteps(history);
        for (const { name, jobs } of steps) {
          expect(jobs).toBe(sent.filter(({ task, stage }) => task.name === name && !stage).length);
          compared += jobs;
        }
        const isOver = steps.every(({ state }) => state === 'done' || state === 'skipped');
        if (history.started) expect(isOver).toBe(plan.ending(0) !== null);
      }
    },
  );
  await fc.assert(property, { seed: 2026, numRuns: 200 });
  expect(compared).toBeGreaterThan(1000);
});
