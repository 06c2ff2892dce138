import { bindSteps, derivedId, readInstructions, throwIfErrors } from '@millrace/assembly';
import { Settings } from '@millrace/settings';
import { Plan } from '../src/plan.ts';

const { limits } = new Settings({});
export const UPLOAD_DEADLINE = 5000;
export const TIMEOUT = 60_000;

export async function stepsOf(written) {
  const { steps, problems } = readInstructions({ steps: written }, limits);
  throwIfErrors(problems);
  return bindSteps(steps, { scope: {}, limits, isPrivate: false });
}

export function upload(name, { field = 'file', mime = 'image/png' } = {}) {
  const id = derivedId(name);
  const original = { id, name, path: '/', md5hash: '' };
  const stored = { storageKey: `files/a/${id}`, storedAt: 0, size: 1, md5hash: '' };
  return { id, ...stored, name, mime, field, meta: {}, userMeta: {}, original };
}

export function openingEvents(steps, expectedUploads, limits = {}) {
  const assembly = { id: 'a', workspace: 'w', authKey: 'k', region: 'r', parentId: null };
  const timing = { expectedUploads, timeoutMs: TIMEOUT, maxJobs: 1e6, maxFiles: 1e6, ...limits };
  return [
    { type: 'opened', at: 0, assembly, uploadDeadline: UPLOAD_DEADLINE },
    { type: 'started', at: 0, steps, fields: {}, warnings: [], ...timing },
  ];
}

export function reportOf(job, files = [job.inputs[0]?.file], failure = null) {
  const notes = { queuedMs: 0, ranMs: 0, warnings: [], decisions: [] };
  const input = job.inputs[0]?.file ?? null;
  return {
    type: 'reported',
    at: 1,
    jobId: job.id,
    step: job.task.name,
    input,
    files,
    failure,
    ...notes,
  };
}

/** A plan whose jobs a test finishes by hand. Jobs read as `step: input, input`. */
export class Driver {
  plan = new Plan();
  open = new Map();

  static async start(written, uploads, { adjust = (step) => step, ...limits } = {}) {
    const driver = new Driver();
    const steps = (await stepsOf(written)).map(adjust);
    for (const event of openingEvents(steps, uploads.length, limits)) driver.apply(event);
    driver.apply({ type: 'uploaded', at: 100, files: uploads });
    for (const { name } of uploads) driver.finish(`:original: ${name}`);
    return driver;
  }

  get jobs() {
    return [...this.open.keys()];
  }

  apply(event) {
    for (const { job } of this.plan.apply(event)) {
      const inputs = job.inputs.map(({ file, role }) => file.name + (role ? ` as ${role}` : ''));
      this.open.set(`${job.task.name}: ${inputs.join(', ')}`, job);
    }
  }

  finish(label, files = undefined, failure = null) {
    const job = this.open.get(label);
    if (!job) throw new Error(`No job "${label}" among: ${this.jobs.join(' | ')}`);
    this.open.delete(label);
    this.apply(reportOf(job, files, failure));
  }
}
