import {
  derivedId,
  UPLOAD_STEP,
  type FileRecord,
  type Job,
  type Meta,
  type Source,
  type Step,
  type Warning,
} from '@millrace/assembly';
import type { Arrival, Arrivals, Product } from './flow.ts';
import { StepInbox } from './step-inbox.ts';

export interface ReadyJob {
  id: string;
  step: Step;
  inputs: readonly Arrival[];
  stage?: Job['stage'];
}

interface OpenJob {
  node: Node;
  inputs: readonly Arrival[];
  order: readonly number[];
  /** Of a part of a split job. */
  place?: { split: Split; index: number };
  /** The `liveUrl` of each growing file that it has announced. */
  announced?: Set<string | undefined>;
}

/** A job that is being done in parts. */
interface Split {
  jobId: string;
  /** Each part's files, once it has reported. Null: it failed, and its step ignores that. */
  outputs: (readonly FileRecord[] | null)[];
  openParts: number;
}

interface Node {
  step: Step;
  inbox: StepInbox;
  consumers: { node: Node; sourceIndex: number }[];
  openJobs: number;
  isDone: boolean;
}

/** The upload step's one source: the client. */
const CLIENT: Source = { step: UPLOAD_STEP, role: null, fields: null, helps: false };

/** Moves files through the steps. A call costs the same however many files came before it. */
export class StepGraph {
  private readonly nodes = new Map<string, Node>();
  private readonly openJobs = new Map<string, OpenJob>();
  private openSteps: number;

  constructor(
    private readonly assemblyId: string,
    steps: readonly Step[],
    private readonly onReady: (job: ReadyJob) => void,
  ) {
    for (const step of steps) {
      const inbox = new StepInbox(step, step.task.name === UPLOAD_STEP ? [CLIENT] : step.sources);
      this.nodes.set(step.task.name, { step, inbox, consumers: [], openJobs: 0, isDone: false });
    }
    for (const node of this.nodes.values()) {
      for (const [sourceIndex, source] of node.step.sources.entries()) {
        this.node(source.step).consumers.push({ node, sourceIndex });
      }
    }
    this.openSteps = this.nodes.size;
    // An importer has no source to wait for.
    for (const [index, node] of [...this.nodes.values()].entries()) {
      if (node.inbox.isClosed) this.openJob(this.idOf(node), { node, inputs: [], order: [index] });
    }
  }

  get isDone(): boolean {
    return this.openSteps === 0;
  }

  get hasOpenJobs(): boolean {
    return this.openJobs.size > 0;
  }

  /** The step of a job that is ready and has not reported. */
  stepOfOpenJob(jobId: string): Step | undefined {
    return this.openJobs.get(jobId)?.node.step;
  }

  addUpload(file: FileRecord, index: number): void {
    const node = this.node(UPLOAD_STEP);
    this.open(node, node.inbox.add(0, { file, token: file.id, order: [index] }));
  }

  closeUploads(): void {
    this.closeSource(this.node(UPLOAD_STEP), 0);
  }

  /** `files` is null if the job failed. */
  finishJob(jobId: string, files: readonly FileRecord[] | null): void {
    const job = this.closeJob(jobId);
    if (!job) return;
    if (job.place) this.finishPart(job, job.place, files);
    for (const [index, file] of job.place ? [] : (files ?? []).entries()) {
      const product = { file, token: `${jobId}.${index}`, order: [...job.order, index] };
      this.pass(product, job.node.consumers);
    }
    this.finishIfIdle(job.node);
  }

  /** Puts a job for each part in the place of this one. The last to report opens the gathering. */
  splitJob(jobId: string, parts: readonly Meta[]): void {
    const job = this.closeJob(jobId);
    if (!job) return;
    const split: Split = { jobId, outputs: [], openParts: parts.length };
    for (const [index, part] of parts.entries()) {
      const stage = { kind: 'part', part, count: parts.length } as const;
      this.openJob(derivedId(jobId, 'part', index), { ...job, place: { split, index } }, stage);
    }
  }

  /** A step that serves gets the file now, and once more when it is whole. */
  addGrowing(jobId: string, file: FileRecord): void {
    const job = this.openJobs.get(jobId);
    if (!job || job.announced?.has(file.liveUrl)) return;
    job.announced = new Set(job.announced).add(file.liveUrl);
    const product = { file, token: `${jobId}.live.${job.announced.size}`, order: job.order };
    const serving = job.node.consumers.filter(({ node }) => node.step.serves);
    this.pass(product, serving);
  }

  warnings(): Warning[] {
    return [...this.nodes.values()].flatMap(({ inbox }) => inbox.warnings());
  }

  private finishPart(
    { node, inputs, order }: OpenJob,
    { split, index }: NonNullable<OpenJob['place']>,
    files: readonly FileRecord[] | null,
  ): void {
    split.outputs[index] = files;
    split.openParts -= 1;
    if (split.openParts > 0 || split.outputs.includes(null)) return;
    const stage = { kind: 'gather', files: split.outputs.flatMap((part) => part ?? []) } as const;
    this.openJob(derivedId(split.jobId, 'gather'), { node, inputs, order }, stage);
  }

  private pass(product: Product, consumers: Node['consumers']): void {
    for (const { node, sourceIndex } of consumers) {
      this.open(node, node.inbox.add(sourceIndex, product));
    }
  }

  private open(node: Node, jobs: readonly Arrivals[]): void {
    for (const inputs of jobs) {
      // An arrival leads at most one job of a step, so it stands for all of that job's inputs.
      const [{ token, sourceIndex, order }] = inputs;
      const id = this.idOf(node, sourceIndex, token);
      this.openJob(id, { node, inputs, order: [...order, sourceIndex] });
    }
  }

  private idOf({ step }: Node, ...identity: readonly (string | number)[]): string {
    return derivedId(this.assemblyId, step.task.name, ...identity);
  }

  private openJob(id: string, job: OpenJob, stage?: Job['stage']): void {
    this.openJobs.set(id, job);
    job.node.openJobs += 1;
    this.onReady({ id, step: job.node.step, inputs: job.inputs, stage });
  }

  private closeJob(id: string): OpenJob | undefined {
    const job = this.openJobs.get(id);
    this.openJobs.delete(id);
    if (job) job.node.openJobs -= 1;
    return job;
  }

  private closeSource(node: Node, sourceIndex: number): void {
    this.open(node, node.inbox.closeSource(sourceIndex));
    this.finishIfIdle(node);
  }

  /** A step is done when its inputs are done and its jobs have reported, even with no files. */
  private finishIfIdle(node: Node): void {
    if (node.isDone || node.openJobs > 0 || !node.inbox.isClosed) return;
    node.isDone = true;
    this.openSteps -= 1;
    for (const consumer of node.consumers) this.closeSource(consumer.node, consumer.sourceIndex);
  }

  private node(name: string): Node {
    const node = this.nodes.get(name);
    if (!node) throw new Error(`The log names a step "${name}" that the assembly lacks.`);
    return node;
  }
}
