import {
  derivedId,
  UPLOAD_STEP,
  type FileRecord,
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
  private readonly openJobs = new Map<string, { node: Node; order: readonly number[] }>();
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
      if (node.inbox.isClosed) this.openJob(node, [], [], [index]);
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

  finishJob(jobId: string, files: readonly FileRecord[]): void {
    const job = this.openJobs.get(jobId);
    if (!job) return;
    this.openJobs.delete(jobId);
    job.node.openJobs -= 1;
    for (const [index, file] of files.entries()) {
      const product: Product = { file, token: `${jobId}.${index}`, order: [...job.order, index] };
      for (const { node, sourceIndex } of job.node.consumers) {
        this.open(node, node.inbox.add(sourceIndex, product));
      }
    }
    this.finishIfIdle(job.node);
  }

  warnings(): Warning[] {
    return [...this.nodes.values()].flatMap(({ inbox }) => inbox.warnings());
  }

  private open(node: Node, jobs: readonly Arrivals[]): void {
    for (const inputs of jobs) {
      // An arrival leads at most one job of a step, so it stands for all of that job's inputs.
      const [{ token, sourceIndex, order }] = inputs;
      this.openJob(node, inputs, [sourceIndex, token], [...order, sourceIndex]);
    }
  }

  private openJob(
    node: Node,
    inputs: readonly Arrival[],
    identity: readonly (string | number)[],
    order: readonly number[],
  ): void {
    const id = derivedId(this.assemblyId, node.step.task.name, ...identity);
    this.openJobs.set(id, { node, order });
    node.openJobs += 1;
    this.onReady({ id, step: node.step, inputs });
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
