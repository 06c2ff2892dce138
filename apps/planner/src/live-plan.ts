import { LogCursor, type AssemblyLog, type Delivery, type LogRecord } from '@millrace/bus';
import { Plan, type Dispatch } from './plan.ts';

/** The first wait before a deadline is looked at again. It doubles each time. */
const FIRST_REVISIT_MS = 30_000;

/** One assembly's plan as far as this process has folded it. It can be rebuilt from the log. */
export class LivePlan {
  readonly plan = new Plan();
  readonly cursor: LogCursor;
  hasStoppedJobs = false;
  /**
   * Whoever is delivered a record sends the jobs that it made ready, and acks it after that. They
   * are kept by record because the fold may be ahead of the deliveries.
   */
  private readonly dispatches = new Map<number, Dispatch[]>();
  private deadlineSeq = 0;
  private alarms: Delivery[] = [];

  constructor(log: AssemblyLog, assemblyId: string) {
    this.cursor = new LogCursor(log, assemblyId, (record) => {
      this.fold(record);
    });
  }

  dispatchesOf(seq: number): Dispatch[] {
    return (this.dispatches.get(seq) ?? []).filter(({ job }) => this.plan.awaits(job.id));
  }

  /**
   * The record that set the deadline is its alarm: it is postponed instead of acked, so that some
   * planner sees it again even if no other event ever comes. It comes back early, at growing
   * intervals, because another planner may end the assembly and can't ack it.
   */
  keepAsAlarm(delivery: Delivery, now: number): void {
    if (delivery.seq !== this.deadlineSeq || this.plan.hasEnded) return;
    const revisitMs = FIRST_REVISIT_MS * 2 ** (delivery.attempt - 1);
    delivery.postpone(Math.max(1, Math.min(this.plan.deadline - now, revisitMs)));
    this.alarms.push(delivery);
  }

  private fold({ seq, events }: LogRecord): void {
    const { deadline } = this.plan;
    const dispatches = events.flatMap((event) => this.plan.apply(event));
    if (dispatches.length > 0) this.dispatches.set(seq, dispatches);
    if (this.plan.deadline !== deadline) this.deadlineSeq = seq;
    if (!this.plan.hasEnded) return;
    this.dispatches.clear();
    for (const alarm of this.alarms) alarm.ack();
    this.alarms = [];
  }
}
