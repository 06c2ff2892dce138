import type { Failure, Job } from '@millrace/assembly';
import { failSpan, metrics, type Logger } from '@millrace/telemetry';

/** Tells metrics, traces and the log how attempts at jobs went. */
export class JobMeter {
  constructor(private readonly logger: Logger) {}

  /** `attempt` resolves to null if the assembly was stopped, and rejects on a fault. */
  async measure<Findings extends { failure: Failure | null }>(
    job: Job,
    attempt: () => Promise<Findings | null>,
  ): Promise<Findings | null> {
    const { robot } = job.task;
    const stopTimer = metrics.jobTime.startTimer({ robot });
    metrics.jobsRunning.inc({ robot });
    let outcome = 'fault';
    try {
      const findings = await attempt();
      if (findings?.failure) this.fail(job, findings.failure);
      outcome = findings ? (findings.failure ? 'failed' : 'done') : 'stopped';
      return findings;
    } finally {
      metrics.jobsRunning.dec({ robot });
      const seconds = stopTimer({ outcome });
      this.logger.debug('An attempt at a job ended', { ...fieldsOf(job), outcome, seconds });
    }
  }

  /** Only its code is told, since a message may quote a user's data. */
  fail(job: Job, { code }: Failure): void {
    failSpan(code);
    metrics.jobErrors.inc({ robot: job.task.robot, code });
    this.logger.info('A job failed', { ...fieldsOf(job), code });
  }
}

function fieldsOf({ assembly, task }: Job): Record<string, string> {
  return { assemblyId: assembly.id, step: task.name, robot: task.robot };
}
