import {
  Driver,
  openingEvents,
  reportOf,
  stepsOf,
  TIMEOUT,
  upload,
  UPLOAD_DEADLINE,
} from '../test/simulation.ts';
import { Plan } from './plan.ts';

const each = (use, more = {}) => ({ robot: '/file/hash', use, ...more });
const pack = (use, more = {}) => ({ robot: '/file/compress', use, ...more });
const [a, b, c] = ['a', 'b', 'c'].map((name) => upload(name, { field: `field_${name}` }));
const failure = { code: 'INVALID_INPUT_ERROR', message: 'bad' };

describe('flow', () => {
  it('moves a file on as soon as it is ready, while others are still in the step before', async () => {
    const driver = await Driver.start({ first: each(':original'), second: each('first') }, [a, b]);
    driver.finish('first: b');
    expect(driver.jobs).toEqual(['first: a', 'second: b']);
  });

  it('has only so many jobs in each queue, and sends the next as one reports', async () => {
    const steps = { hash: each(':original'), pack: pack(':original') };
    const driver = await Driver.start(steps, [a, b, c], { jobWindow: 2 });
    expect(driver.jobs.toSorted()).toEqual(['hash: a', 'hash: b', 'pack: a', 'pack: b']);
    driver.finish('hash: b');
    expect(driver.jobs.toSorted()).toEqual(['hash: a', 'hash: c', 'pack: a', 'pack: b']);
  });

  it('chains steps that have no use', async () => {
    const driver = await Driver.start({ first: each(undefined), second: each(undefined) }, [a]);
    expect(driver.jobs).toEqual(['first: a']);
    driver.finish('first: a');
    expect(driver.jobs).toEqual(['second: a']);
  });

  it('runs a file once for each listed step that passes it on', async () => {
    const steps = { x: each(':original'), y: each(':original'), both: each(['x', 'y']) };
    const driver = await Driver.start(steps, [a]);
    driver.finish('x: a');
    driver.finish('both: a');
    driver.finish('y: a');
    expect(driver.open.get('both: a').inputs[0].step).toBe('y');
    expect(driver.plan.ending(0)).toBeNull();
    driver.finish('both: a');
    expect(driver.plan.ending(0)).toEqual({ outcome: { kind: 'completed' }, warnings: [] });
  });

  it('keeps only files of the named fields', async () => {
    const use = { steps: ':original', fields: ['field_a', 'field_c'] };
    expect((await Driver.start({ s: each(use) }, [a, b, c])).jobs).toEqual(['s: a', 's: c']);
  });

  it('skips types that the robot does not accept', async () => {
    const adjust = (step) => (step.task.name === 's' ? { ...step, accepts: ['video'] } : step);
    const uploads = [a, upload('clip', { mime: 'video/mp4' })];
    expect((await Driver.start({ s: each(':original') }, uploads, { adjust })).jobs).toEqual([
      's: clip',
    ]);
  });

  it('completes with no uploads at all', async () => {
    const driver = await Driver.start({ s: each(':original') }, []);
    expect(driver.plan.ending(0).outcome).toEqual({ kind: 'completed' });
  });
});

describe('bundles', () => {
  const steps = (use) => ({ made: each(':original'), zip: pack({ steps: ['made'], ...use }) });

  it('packs each file alone unless asked for a bundle', async () => {
    const driver = await Driver.start(steps({}), [a, b]);
    driver.finish('made: a');
    expect(driver.jobs).toContain('zip: a');
  });

  it('waits for all inputs, and orders them as uploaded', async () => {
    const driver = await Driver.start(steps({ bundle_steps: true }), [a, b]);
    driver.finish('made: b');
    expect(driver.jobs).toEqual(['made: a']);
    driver.finish('made: a');
    expect(driver.jobs).toEqual(['zip: a, b']);
  });

  it('makes one bundle for each original', async () => {
    const use = { steps: [':original', 'made'], bundle_steps: true, group_by_original: true };
    const driver = await Driver.start(steps(use), [a, b]);
    driver.finish('made: b', [
      { ...b, name: 'b1' },
      { ...b, name: 'b2' },
    ]);
    driver.finish('made: a', [{ ...a, name: 'a1' }]);
    expect(driver.jobs).toEqual(['zip: a, a1', 'zip: b, b1, b2']);
  });

  it('orders by the number in the role, not by the place in the list', async () => {
    const entry = (field, as) => ({ name: ':original', fields: `field_${field}`, as });
    const use = { steps: [entry('a', 'part_10'), entry('b', 'part_1'), entry('c', 'part_2')] };
    const driver = await Driver.start({ zip: pack(use) }, [a, b, c]);
    expect(driver.jobs).toEqual(['zip: b as part_1, c as part_2, a as part_10']);
  });

  it('gives each file its text inputs once those are there', async () => {
    const use = [
      { name: ':original', as: 'base' },
      { name: 'caption', as: 'text' },
    ];
    const caption = each({ steps: ':original', fields: 'field_a' });
    const driver = await Driver.start({ caption, s: each(use) }, [a, b]);
    expect(driver.jobs).toEqual(['caption: a']);
    driver.finish('caption: a', [{ ...a, name: 'words' }]);
    expect(driver.jobs).toEqual(['s: a as base, words as text', 's: b as base, words as text']);
  });

  it('runs with what arrived, and warns of the step that gave nothing', async () => {
    const driver = await Driver.start(steps({ steps: [':original', 'made'], bundle_steps: true }), [
      a,
    ]);
    driver.finish('made: a', []);
    driver.finish('zip: a');
    expect(driver.plan.ending(0).warnings).toEqual([
      { message: 'Step "zip" got no file from "made", so it ran with the files that did arrive.' },
    ]);
  });

  it('ends without a job when nothing arrived', async () => {
    const driver = await Driver.start(steps({ bundle_steps: true }), [a]);
    driver.finish('made: a', []);
    expect(driver.jobs).toEqual([]);
    expect(driver.plan.ending(0)).toEqual({
      outcome: { kind: 'completed' },
      warnings: [{ message: 'Step "zip" got no file from "made", so it has no result.' }],
    });
  });
});

describe('endings', () => {
  it('fails on the first failure, and starts nothing after it', async () => {
    const driver = await Driver.start({ first: each(':original'), second: each('first') }, [a, b]);
    driver.finish('first: a', [], failure);
    expect(driver.plan.hasJobsOut).toBe(true);
    driver.finish('first: b');
    expect(driver.jobs).toEqual([]);
    expect(driver.plan.ending(0).outcome).toEqual({ kind: 'failed', failure });
  });

  it.each([
    [true, 'completed'],
    [['execute'], 'completed'],
    [['meta'], 'failed'],
  ])('with ignore_errors %j a failed job leaves it %s', async (ignore_errors, kind) => {
    const driver = await Driver.start({ s: each(':original', { ignore_errors }) }, [a]);
    driver.finish('s: a', [], failure);
    expect(driver.plan.ending(0).outcome.kind).toBe(kind);
  });

  it('plans nothing after a cancel, and remembers that jobs are out', async () => {
    const driver = await Driver.start({ first: each(':original'), second: each('first') }, [a]);
    driver.apply({ type: 'ended', at: 1, outcome: { kind: 'canceled' }, warnings: [] });
    driver.finish('first: a');
    expect([driver.jobs, driver.plan.ending(Infinity), driver.plan.hasJobsOut]).toEqual([
      [],
      null,
      true,
    ]);
  });

  it('expires when an upload never comes', async () => {
    const plan = new Plan();
    for (const event of openingEvents(await stepsOf({ s: each(':original') }), 1))
      plan.apply(event);
    expect(plan.ending(UPLOAD_DEADLINE - 1)).toBeNull();
    expect(plan.ending(UPLOAD_DEADLINE).outcome.failure.message).toMatch(/uploads did not finish/);
  });

  it('counts the time for the steps from the last upload', async () => {
    const { plan } = await Driver.start({ s: each(':original') }, [a]);
    expect(plan.ending(100 + TIMEOUT - 1)).toBeNull();
    expect(plan.ending(100 + TIMEOUT).outcome.failure.code).toBe('ASSEMBLY_EXPIRED');
  });

  it.each([
    [3, 'completed'],
    [2, 'failed'],
  ])('counts imports with uploads: a limit of %d files leaves it %s', async (maxFiles, kind) => {
    const driver = await Driver.start({ fetch: { robot: '/http/import', url: 'http://x' } }, [a], {
      maxFiles,
    });
    driver.finish('fetch: ', [b, c]);
    expect(driver.plan.ending(0).outcome.kind).toBe(kind);
  });

  it('refuses to go past the limit on jobs', async () => {
    const steps = { x: each(':original'), y: each(':original') };
    expect((await Driver.start(steps, [a], { maxJobs: 3 })).jobs).toHaveLength(2);
    const { plan } = await Driver.start(steps, [a], { maxJobs: 2 });
    expect(plan.ending(0).outcome.failure.message).toMatch(/MILLRACE_MAX_JOBS/);
  });
});

describe('a split job', () => {
  async function split(more) {
    const steps = { long: each(':original', more), next: each('long') };
    const driver = await Driver.start(steps, [a]);
    const report = { ...reportOf(driver.open.get('long: a'), []), parts: [{ n: 0 }, { n: 1 }] };
    const jobsAfter = (event) => driver.plan.apply(event).map(({ job }) => job);
    return { plan: driver.plan, parts: jobsAfter(report), jobsAfter };
  }

  it("gathers its parts' files in their order, and passes on only what is gathered", async () => {
    const { parts, jobsAfter } = await split();
    expect(parts.map(({ stage, inputs }) => [stage.part.n, inputs[0].file.name])).toEqual([
      [0, 'a'],
      [1, 'a'],
    ]);
    expect(jobsAfter(reportOf(parts[1], [c]))).toEqual([]);
    const [gather] = jobsAfter(reportOf(parts[0], [b]));
    expect(gather.stage).toEqual({ kind: 'gather', files: [b, c] });
    expect(jobsAfter(reportOf(gather, [upload('joined')]))).toMatchObject([
      { task: { name: 'next' }, inputs: [{ file: { name: 'joined' } }] },
    ]);
  });

  it('gathers nothing if a part fails and the step ignores that', async () => {
    const { plan, parts, jobsAfter } = await split({ ignore_errors: true });
    jobsAfter(reportOf(parts[0], [], failure));
    expect(jobsAfter(reportOf(parts[1], [c]))).toEqual([]);
    expect(plan.ending(0).outcome).toEqual({ kind: 'completed' });
  });
});

it('hands a growing file only to a step that serves, and once', async () => {
  const serve = { robot: '/file/serve', use: 'make' };
  const driver = await Driver.start({ make: each(':original'), serve, other: each('make') }, [a]);
  const file = { ...b, liveUrl: 'http://127.0.0.1/1' };
  const growing = { type: 'growing', at: 1, jobId: driver.open.get('make: a').id, file };
  expect(driver.plan.apply(growing).map(({ step }) => step.task.name)).toEqual(['serve']);
  expect(driver.plan.apply(growing)).toEqual([]);
  driver.finish('make: a', [b]);
  expect(driver.jobs).toEqual(['serve: b', 'other: b']);
});
