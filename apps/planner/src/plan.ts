import type {
  AssemblyEvent,
  Ended,
  Failure,
  FileRecord,
  Job,
  JobInput,
  Opened,
  Reported,
  Started,
  Step,
} from '@millrace/assembly';
import type { Arrival } from './flow.ts';
import { JobWindow } from './job-window.ts';
import { StepGraph } from './step-graph.ts';

export interface Dispatch {
  job: Job;
  step: Step;
}

export type Ending = Pick<Ended, 'outcome' | 'warnings'>;

interface Run {
  opened: Opened;
  started: Started;
  graph: StepGraph;
  window: JobWindow;
}

/**
 * What an assembly needs next, as a pure fold of its events: no clock, no I/O. Planners that fold
 * the same log decide the same, and an event that comes twice counts once.
 */
export class Plan {
  /** When the assembly expires, in epoch milliseconds. */
  deadline = Infinity;
  hasEnded = false;
  /** Whether it ended with jobs that had not reported. */
  private abandonedJobs = false;
  private opened: Opened | undefined;
  private run: Run | undefined;
  private failure: Failure | undefined;
  private readonly uploadIds = new Set<string>();
  private isUploading = true;
  private jobCount = 0;
  private importCount = 0;

  /** Returns the jobs that are ready because of this event. */
  apply(event: AssemblyEvent): Dispatch[] {
    if (event.type === 'ended') this.end();
    if (this.hasEnded || this.failure) return [];
    if (event.type === 'opened') this.open(event);
    if (event.type === 'started') this.start(event);
    if (!this.run) return [];
    if (event.type === 'uploaded') this.addUploads(this.run, event.files);
    if (event.type === 'growing') this.run.graph.addGrowing(event.jobId, event.file);
    if (event.type === 'reported') this.addReport(this.run, event);
    this.closeUploadsIfComplete(this.run, event.at);
    return this.takeReady(this.run, event.at);
  }

  /** The final state that is due at `now` and not yet in the log. */
  ending(now: number): Ending | null {
    if (this.hasEnded) return null;
    if (this.run?.graph.isDone && !this.failure) {
      return { outcome: { kind: 'completed' }, warnings: this.run.graph.warnings() };
    }
    const failure = this.failure ?? (now >= this.deadline ? this.expiry() : undefined);
    return failure ? { outcome: { kind: 'failed', failure }, warnings: [] } : null;
  }

  /** Whether workers may still hold or find jobs of this assembly. */
  get hasJobsOut(): boolean {
    return this.run?.graph.hasOpenJobs ?? this.abandonedJobs;
  }

  awaits(jobId: string): boolean {
    return !this.failure && this.run?.graph.stepOfOpenJob(jobId) !== undefined;
  }

  private open(opened: Opened): void {
    if (this.opened) return;
    this.opened = opened;
    this.deadline = opened.uploadDeadline;
  }

  private start(started: Started): void {
    if (this.run || !this.opened) return;
    const window = new JobWindow(started.jobWindow ?? Infinity);
    const graph = new StepGraph(this.opened.assembly.id, started.steps, (job) => {
      this.jobCount += 1;
      window.add(job);
    });
    this.run = { opened: this.opened, started, graph, window };
  }

  /** An ended plan is kept for late events, so it lets go of all that is large. */
  private end(): void {
    this.abandonedJobs = this.hasJobsOut;
    this.hasEnded = true;
    this.run = undefined;
    this.uploadIds.clear();
  }

  private addUploads({ graph, started }: Run, files: readonly FileRecord[]): void {
    for (const file of files) {
      if (this.uploadIds.size >= started.expectedUploads || this.uploadIds.has(file.id)) continue;
      graph.addUpload(file, this.uploadIds.size);
      this.uploadIds.add(file.id);
    }
  }

  private closeUploadsIfComplete({ started, graph }: Run, now: number): void {
    if (!this.isUploading || this.uploadIds.size < started.expectedUploads) return;
    this.isUploading = false;
    this.deadline = now + started.timeoutMs;
    graph.closeUploads();
  }

  private addReport({ graph, started, window }: Run, report: Reported): void {
    const { jobId, input, files, failure, parts } = report;
    const step = graph.stepOfOpenJob(jobId);
    if (!step) return;
    window.noteReport(step);
    if (failure && !step.task.ignoresErrors) this.failure = failure;
    if (!input) this.importCount += files.length;
    if (started.expectedUploads + this.importCount > started.maxFiles) {
      const message = `More than ${started.maxFiles} files were uploaded and imported.`;
      this.failure ??= { code: 'MAX_NUMBER_OF_FILES_EXCEEDED', message, step: step.task.name };
    }
    if (parts) graph.splitJob(jobId, parts);
    else graph.finishJob(jobId, failure ? null : files);
  }

  private takeReady({ opened, started, window }: Run, readyAt: number): Dispatch[] {
    if (this.jobCount > started.maxJobs) {
      const message = `The steps need more than ${started.maxJobs} jobs (MILLRACE_MAX_JOBS).`;
      this.failure ??= { code: 'ASSEMBLY_INVALID_STEPS', message };
    }
    if (this.failure) return [];
    const shared = { assembly: opened.assembly, fields: started.fields, readyAt };
    return window.release().map(({ id, step, inputs, stage }) => ({
      step,
      job: { ...shared, id, task: step.task, inputs: inputs.map(inputOf), stage },
    }));
  }

  private expiry(): Failure {
    const message = this.isUploading
      ? 'The uploads did not finish in time (MILLRACE_UPLOAD_TIMEOUT_SECONDS).'
      : 'The steps did not finish in time (MILLRACE_ASSEMBLY_TIMEOUT_SECONDS).';
    return { code: 'ASSEMBLY_EXPIRED', message };
  }
}

function inputOf({ file, source }: Arrival): JobInput {
  return { file, step: source.step, role: source.role };
}
