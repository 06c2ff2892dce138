import { History, isTransient, stateOf, summarize, type Summary } from '@millrace/assembly';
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
  /** Likewise, what the index is to say after each record that brought a new state. */
  private readonly summaries = new Map<number, Summary>();
  /** Dropped at the end, as the plan drops all that is large. A transient assembly has none. */
  private history: History | undefined;
  /** The record that ended the assembly, if that calls for a notification. */
  private notifySeq = 0;
  private endSeq = 0;
  private deadlineSeq = 0;
  private alarms: Delivery[] = [];

  constructor(log: AssemblyLog, assemblyId: string) {
    if (!isTransient(assemblyId)) this.history = new History();
    this.cursor = new LogCursor(log, assemblyId, (record) => {
      this.fold(record);
    });
  }

  dispatchesOf(seq: number): Dispatch[] {
    return (this.dispatches.get(seq) ?? []).filter(({ job }) => this.plan.awaits(job.id));
  }

  summaryOf(seq: number): Summary | undefined {
    return this.summaries.get(seq);
  }

  /** Whether this record holds the end that counts. */
  endsAt(seq: number): boolean {
    return seq === this.endSeq;
  }

  notifiesAt(seq: number): boolean {
    return seq === this.notifySeq;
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

  private fold(record: LogRecord): void {
    this.foldPlan(record);
    if (this.history) this.foldHistory(this.history, record);
  }

  private foldHistory(history: History, { seq, events }: LogRecord): void {
    const before = history.opened && stateOf(history);
    for (const event of events) history.apply(event);
    const { opened, ended } = history;
    if (!opened || stateOf(history) === before) return;
    this.summaries.set(seq, summarize(history, opened, events.at(-1)?.at ?? opened.at));
    if (ended && opened.notify) this.notifySeq = seq;
    if (ended) this.history = undefined;
  }

  private foldPlan({ seq, events }: LogRecord): void {
    const { deadline } = this.plan;
    const dispatches = events.flatMap((event) => this.plan.apply(event));
    if (dispatches.length > 0) this.dispatches.set(seq, dispatches);
    if (this.plan.deadline !== deadline) this.deadlineSeq = seq;
    if (!this.plan.hasEnded) return;
    this.endSeq ||= seq;
    this.dispatches.clear();
    for (const alarm of this.alarms) alarm.ack();
    this.alarms = [];
  }
}
