import type { Step } from '@millrace/assembly';
import type { ReadyJob } from './step-graph.ts';

interface Line {
  /** The next to go out is last. Two stacks make a queue that moves each job only once. */
  front: ReadyJob[];
  back: ReadyJob[];
  /** Sent, and not yet reported. */
  out: number;
}

/**
 * Lets one assembly have only so many jobs in each queue, and sends the next as one reports. Other
 * assemblies' jobs then come in between, instead of behind all the jobs of a huge one.
 */
export class JobWindow {
  private readonly lines = new Map<string, Line>();

  constructor(private readonly size: number) {}

  add(job: ReadyJob): void {
    this.lineOf(job.step).back.push(job);
  }

  noteReport(step: Step): void {
    this.lineOf(step).out -= 1;
  }

  /** The jobs that may go out now. */
  release(): ReadyJob[] {
    return [...this.lines.values()].flatMap((line) => {
      const jobs: ReadyJob[] = [];
      for (; line.out < this.size; line.out++) {
        if (line.front.length === 0) line.front = line.back.splice(0).reverse();
        const job = line.front.pop();
        if (!job) break;
        jobs.push(job);
      }
      return jobs;
    });
  }

  private lineOf({ service, queue }: Step): Line {
    const name = `${service} ${queue}`;
    const line = this.lines.get(name) ?? { front: [], back: [], out: 0 };
    this.lines.set(name, line);
    return line;
  }
}
