import {
  jobSchema,
  notificationSchema,
  type Job,
  type Notification,
  type Step,
} from '@millrace/assembly';
import type { Codec } from './codec.ts';
import { DURABLE, laneOf, LANES, subjects, type ConsumerName, type Lane } from './layout.ts';
import type { Link } from './link.ts';
import type { Queue } from './transport/queue.ts';

export const NOTIFIER = 'notifier';

export interface Backlog {
  /** Messages that no process has taken yet. */
  depth: number;
  /** How long the oldest of them has waited. */
  waitMs: number;
}

/** In each lane two queues for each robot service, `live` and `batch`; and one for notifications. */
export class JobQueues {
  constructor(
    private readonly link: Link,
    private readonly codec: Codec,
  ) {}

  async send(job: Job, { service, queue }: Pick<Step, 'service' | 'queue'>): Promise<void> {
    const payload = await this.codec.encode(job.assembly.id, job);
    const subject = subjects.jobs(laneOf(job.assembly.id), service, queue);
    await this.link.publish(subject, payload, { id: job.id });
  }

  queues(service: string): Queue<Job>[] {
    return LANES.map((lane) => ({
      link: this.link,
      consumer: consumerOf(lane, service, 'live'),
      lastResort: consumerOf(lane, service, 'batch'),
      read: ({ data }) => this.codec.decode(jobSchema, data),
    }));
  }

  async notify(notification: Notification): Promise<void> {
    const payload = await this.codec.encode(notification.assemblyId, notification);
    await this.link.publish(subjects.jobs(DURABLE, NOTIFIER, 'live'), payload, {
      id: notification.id,
    });
  }

  notifications(): Queue<Notification> {
    return {
      link: this.link,
      consumer: consumerOf(DURABLE, NOTIFIER, 'live'),
      read: ({ data }) => this.codec.decode(notificationSchema, data),
    };
  }

  async backlog(service: string, queue: Step['queue']): Promise<Backlog> {
    const { streams, consumers } = this.link.manager;
    const { stream, consumer, filter: subject } = consumerOf(DURABLE, service, queue);
    // A service that has never run has no consumer, and all of its messages wait.
    const info = await consumers.info(stream, consumer).catch(() => null);
    const depth =
      info?.num_pending ??
      (await streams.info(stream, { subjects_filter: subject })).state.subjects?.[subject] ??
      0;
    const next = { seq: (info?.delivered.stream_seq ?? 0) + 1, next_by_subj: subject };
    const oldest = depth > 0 ? await streams.getMessage(stream, next) : null;
    return { depth, waitMs: oldest ? Math.max(0, Date.now() - oldest.time.getTime()) : 0 };
  }
}

export function consumerOf(
  lane: Lane,
  service: string,
  queue: Step['queue'],
): Required<ConsumerName> {
  return {
    stream: lane.jobStream,
    consumer: `${service}-${queue}`,
    filter: subjects.jobs(lane, service, queue),
  };
}
