import { AssemblyError, type AssemblyEvent, type Job, type Reported } from '@millrace/assembly';
import { Bus, OnDelivered, Delivery, OnExhausted } from '@millrace/bus';
import { Egress } from '@millrace/egress';
import { PrivateServer, Remotes } from '@millrace/remote';
import { FileLinks } from '@millrace/secrets';
import { STORAGE } from '@millrace/service';
import { Settings } from '@millrace/settings';
import type { Storage } from '@millrace/storage';
import { describeSpan, Logger } from '@millrace/telemetry';
import { Controller, Inject } from '@nestjs/common';
import { Ctx, Payload } from '@nestjs/microservices';
import { exhaustionOf, failureOf, timeoutError } from './failure.ts';
import { JobMeter } from './job-meter.ts';
import { JobRun } from './job-run.ts';
import { SERVICE_ROBOTS, type Robots } from './service-robots.ts';
import { progressOf } from './progress.ts';
import { Stops } from './stops.ts';
import type { Workbench } from './workbench.ts';

type Findings = Pick<
  Reported,
  'files' | 'parts' | 'warnings' | 'decisions' | 'failure' | 'forgiven'
>;

/** Takes a job, runs it and reports. The transport acks only after the report is stored. */
@Controller()
export class JobController {
  private readonly bench: Workbench;
  private readonly meter: JobMeter;

  constructor(
    @Inject(SERVICE_ROBOTS) private readonly robots: Robots,
    private readonly bus: Bus,
    private readonly stops: Stops,
    private readonly settings: Settings,
    @Inject(STORAGE) storage: Storage,
    links: FileLinks,
    egress: Egress,
    remotes: Remotes,
    logger: Logger,
  ) {
    this.meter = new JobMeter(logger);
    this.bench = {
      storage,
      remotes,
      liveServer: new PrivateServer(settings.internalHost),
      links,
      egress,
      scratchDir: settings.scratchDir,
      limits: settings.limits,
      jobTimeoutMs: settings.jobTimeoutMs,
    };
  }

  @OnDelivered()
  async run(@Payload() job: Job): Promise<void> {
    const { assembly, task } = job;
    describeSpan(task.robot, { 'millrace.step': task.name });
    if (this.stops.has(assembly.id)) return;
    const startedAt = Date.now();
    const findings = await this.meter.measure(job, () => this.attempt(job));
    if (!findings) return;
    await this.report(job, startedAt, findings);
    await this.removeParts(job, findings);
  }

  @OnExhausted()
  async giveUp(@Payload() job: Job, @Ctx() delivery: Delivery): Promise<void> {
    const failure = exhaustionOf(job, this.settings.jobAttempts, delivery.error);
    this.meter.fail(job, failure);
    await this.report(job, Date.now(), { files: [], warnings: [], decisions: [], failure });
  }

  /** Null if the assembly was stopped meanwhile. Throws what deserves another attempt. */
  private async attempt(job: Job): Promise<Findings | null> {
    const robot = this.robots.get(job.task.robot);
    if (!robot) throw new Error(`This worker lacks ${job.task.robot}; it may be an older release.`);
    const controller = new AbortController();
    const tell = (event: AssemblyEvent): void => {
      // The report says all that must be known.
      this.bus.log.append(job.assembly.id, [event]).catch(() => undefined);
    };
    const run = new JobRun(job, robot, this.bench, controller, tell);
    const { warnings, decisions } = run;
    const { jobTimeoutMs } = this.settings;
    const deadline = setTimeout(() => {
      controller.abort(timeoutError(job, jobTimeoutMs));
    }, jobTimeoutMs);
    try {
      const work = untilAborted(run.run(), controller.signal);
      const made = await this.stops.during(job.assembly.id, controller, work);
      const forgiven = run.forgiven.map((error) => failureOf(job, error));
      return { ...made, warnings, decisions, failure: null, forgiven };
    } catch (error) {
      if (this.stops.has(job.assembly.id)) return null;
      if (!(error instanceof AssemblyError)) throw error;
      return { files: [], warnings, decisions, failure: failureOf(job, error) };
    } finally {
      clearTimeout(deadline);
    }
  }

  private async report(job: Job, startedAt: number, findings: Findings): Promise<void> {
    const first = job.inputs[0]?.file;
    const at = Date.now();
    const isPart = job.stage?.kind === 'part' || undefined;
    const progress = isPart && progressOf(job, 1);
    await this.bus.log.append(job.assembly.id, [
      ...(progress ? [progress] : []),
      {
        type: 'reported',
        at,
        jobId: job.id,
        step: job.task.name,
        input: first ? { id: first.id, name: first.name, originalId: first.original.id } : null,
        queuedMs: Math.max(0, startedAt - job.readyAt),
        ranMs: at - startedAt,
        isPart,
        ...findings,
      },
    ]);
  }

  /** Once they are gathered, nothing reads the files of a split job's parts. */
  private async removeParts({ stage, inputs }: Job, { files }: Findings): Promise<void> {
    if (stage?.kind !== 'gather') return;
    const kept = new Set(
      [...files, ...inputs.map(({ file }) => file)].map((file) => file.storageKey),
    );
    for (const { storageKey } of stage.files) {
      if (!kept.has(storageKey)) await this.bench.storage.remove(storageKey);
    }
  }
}

/** A robot that ignores its signal must not hold its slot, or its assembly, for ever. */
function untilAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    signal.addEventListener('abort', () => {
      reject(signal.reason as Error);
    });
    work.then(resolve, reject);
  });
}
