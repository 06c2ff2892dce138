import {
  jobSchema,
  notificationSchema,
  type Job,
  type Notification,
  type Step,
} from '@millrace/assembly';
import { backlogOf, type Backlog } from './backlog.ts';
import type { Codec } from './codec.ts';
import { DURABLE, laneOf, LANES, subjects, type ConsumerName, type Lane } from './layout.ts';
import type { Link } from './link.ts';
import type { Queue } from './transport/queue.ts';

export const NOTIFIER = 'notifier';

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
      assemblyOf: ({ assembly }) => assembly.id,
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
      assemblyOf: ({ assemblyId }) => assemblyId,
    };
  }

  backlog(service: string, queue: Step['queue']): Promise<Backlog> {
    return backlogOf(this.link, consumerOf(DURABLE, service, queue));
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
