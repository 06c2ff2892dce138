import { jobSchema, type Job, type Step } from '@millrace/assembly';
import type { Codec } from './codec.ts';
import { JOB_STREAM, subjects, type ConsumerName } from './layout.ts';
import type { Link } from './link.ts';
import type { Queue } from './transport/queue.ts';

/** Two queues for each robot service: `live`, and `batch` for when that one is empty. */
export class JobQueues {
  constructor(
    private readonly link: Link,
    private readonly codec: Codec,
  ) {}

  /** The server drops a job that it has stored within the last two minutes. */
  async send(job: Job, { service, queue }: Pick<Step, 'service' | 'queue'>): Promise<void> {
    const payload = await this.codec.encode(job.assembly.id, job);
    await this.link.publish(subjects.jobs(service, queue), payload, { msgID: job.id });
  }

  queue(service: string): Queue<Job> {
    const consumerOf = (queue: Step['queue']): ConsumerName => ({
      stream: JOB_STREAM,
      consumer: `${service}-${queue}`,
      filter: subjects.jobs(service, queue),
    });
    return {
      link: this.link,
      consumer: consumerOf('live'),
      lastResort: consumerOf('batch'),
      read: ({ data }) => this.codec.decode(jobSchema, data),
    };
  }
}
