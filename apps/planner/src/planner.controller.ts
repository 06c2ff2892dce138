import { derivedId, endedWith, isTransient, type Outcome } from '@millrace/assembly';
import {
  Bus,
  OnDelivered,
  Delivery,
  OnExhausted,
  STOP_LIST,
  type LogRecord,
  type Table,
} from '@millrace/bus';
import { describeSpan, Logger, metrics } from '@millrace/telemetry';
import { Controller, Inject } from '@nestjs/common';
import { Ctx, Payload } from '@nestjs/microservices';
import { LRUCache } from 'lru-cache';
import pMap from 'p-map';
import { LivePlan } from './live-plan.ts';

const KEPT_PLANS = 10_000;
/** They serve only for late events, and must not push out those that are under way. */
const KEPT_ENDED_PLANS = 1000;
const JOBS_IN_FLIGHT = 64;

@Controller()
export class PlannerController {
  private readonly plans = new LRUCache<string, LivePlan>({
    max: KEPT_PLANS,
    memoMethod: (assemblyId) => new LivePlan(this.bus.log, assemblyId),
  });
  private readonly endedPlans = new LRUCache<string, LivePlan>({ max: KEPT_ENDED_PLANS });

  constructor(
    private readonly bus: Bus,
    private readonly logger: Logger,
    @Inject(STOP_LIST.name) private readonly stopList: Table<{ at: number }>,
  ) {}

  @OnDelivered()
  async advance(@Payload() record: LogRecord, @Ctx() delivery: Delivery): Promise<void> {
    const { assemblyId, seq, events } = record;
    describeSpan('plan');
    const live = this.endedPlans.get(assemblyId) ?? this.plans.memo(assemblyId);
    await live.cursor.advanceTo(record);
    // An alarm is an old record, and what came after it may have ended the assembly or moved its deadline.
    if (delivery.attempt > 1 || Date.now() >= live.plan.deadline) await live.cursor.catchUp();

    const sending = pMap(
      live.dispatchesOf(seq),
      async ({ job, step }) => {
        // The assembly may end while a large upload's jobs are still going out.
        if (live.plan.awaits(job.id)) await this.bus.jobs.send(job, step);
      },
      { concurrency: JOBS_IN_FLIGHT },
    );
    await Promise.all([sending, this.announce(record, live)]);
    await this.endIfDue(assemblyId, live);
    const ended = events.find((event) => event.type === 'ended');
    if (ended) await this.stopJobs(assemblyId, live);
    if (ended && live.endsAt(seq)) this.count(assemblyId, ended.outcome);
    live.keepAsAlarm(delivery, Date.now());
    if (live.plan.hasEnded && this.plans.delete(assemblyId)) this.endedPlans.set(assemblyId, live);
  }

  @OnExhausted()
  async giveUp(@Payload() { assemblyId, events }: LogRecord): Promise<void> {
    // Answering an end with another end could go on for ever.
    if (events.some(({ type }) => type === 'ended')) return;
    const message = "The planner failed on this assembly again and again; see the server's log.";
    // The log may be what can't be read. Where it already has an end, that one counts.
    const ended = endedWith({ kind: 'failed', failure: { code: 'ASSEMBLY_CRASHED', message } });
    await this.bus.log.append(assemblyId, [ended]);
  }

  private async announce({ assemblyId, seq }: LogRecord, live: LivePlan): Promise<void> {
    const summary = live.summaryOf(seq);
    if (summary) await this.bus.index.add(summary);
    if (live.notifiesAt(seq))
      await this.bus.jobs.notify({ id: derivedId(assemblyId, 'ended'), assemblyId });
  }

  private count(assemblyId: string, outcome: Outcome): void {
    const isCdn = isTransient(assemblyId);
    metrics.assemblies.inc({ kind: isCdn ? 'cdn' : 'api', outcome: outcome.kind });
    const code = outcome.kind === 'failed' ? outcome.failure.code : undefined;
    const fields = { assemblyId, outcome: outcome.kind, code };
    this.logger[isCdn ? 'debug' : 'info']('An assembly ended', fields);
  }

  /** Losing the compare-and-set needs no retry: the record that won is delivered, and ends up here. */
  private async endIfDue(assemblyId: string, live: LivePlan): Promise<void> {
    const at = Date.now();
    const ending = live.plan.ending(at);
    if (!ending) return;
    const lastSeq = live.cursor.seq;
    // First, or the reports of a busy assembly could win the race again and again.
    await this.stopJobs(assemblyId, live);
    await this.bus.log.appendAfter(assemblyId, lastSeq, [{ type: 'ended', at, ...ending }]);
  }

  private async stopJobs(assemblyId: string, live: LivePlan): Promise<void> {
    if (!live.plan.hasJobsOut || live.hasStoppedJobs) return;
    await this.stopList.put(assemblyId, { at: Date.now() });
    live.hasStoppedJobs = true;
  }
}
