import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import { traced } from './tracer.ts';

/** One for the process, whichever services it runs. */
export const registry = new Registry();

/** From a CDN thumbnail to an hour's encode. */
const SECONDS = [0.005, 0.02, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 15, 60, 300, 900, 3600];

function named<Label extends string>(
  name: string,
  help: string,
  labelNames: Label[],
): { name: string; help: string; labelNames: Label[]; registers: Registry[] } {
  return { name: `millrace_${name}`, help, labelNames, registers: [registry] };
}

function counter<Label extends string>(...args: [string, string, Label[]]): Counter<Label> {
  return new Counter(named(...args));
}

function gauge<Label extends string>(...args: [string, string, Label[]]): Gauge<Label> {
  return new Gauge(named(...args));
}

function seconds<Label extends string>(...args: [string, string, Label[]]): Histogram<Label> {
  return new Histogram({ ...named(...args), buckets: SECONDS });
}

/** Each label takes its values from a closed list in our code, never from what a user sends. */
export const metrics = {
  queueDepth: gauge('queue_depth', 'Messages that no process has taken yet.', [
    'stream',
    'consumer',
  ]),
  queueAge: gauge('queue_oldest_seconds', 'How long the oldest of those has waited.', [
    'stream',
    'consumer',
  ]),
  queueWait: seconds('queue_wait_seconds', 'From the storing of a message to its first delivery.', [
    'stream',
    'consumer',
  ]),
  retries: counter('retries_total', 'Messages that were handed back after a fault.', [
    'stream',
    'consumer',
  ]),
  jobsRunning: gauge('jobs_running', 'Jobs under way.', ['robot']),
  jobTime: seconds('job_seconds', 'Attempts at jobs.', ['robot', 'outcome']),
  jobErrors: counter('job_errors_total', 'Jobs that reported a failure.', ['robot', 'code']),
  toolTime: seconds('tool_seconds', 'Runs of ffmpeg and other system tools.', ['tool']),
  assemblies: counter('assemblies_total', 'Assemblies that ended.', ['kind', 'outcome']),
  notifications: counter('notifications_total', 'Attempts to deliver a notification.', ['outcome']),
  cdnRequests: counter('cdn_requests_total', 'Requests to the CDN route.', ['result']),
  blockReads: counter('block_cache_reads_total', 'Blocks of stubs that were read.', ['result']),
  httpRequests: counter('http_requests_total', 'Requests to the other routes.', [
    'method',
    'route',
    'status',
  ]),
  httpTime: seconds('http_request_seconds', "From a request's head to the end of its reply.", [
    'method',
    'route',
  ]),
};

/** Gives a system tool's run a span and a measurement. */
export async function observeTool<T>(tool: string, run: () => Promise<T>): Promise<T> {
  const stopTimer = metrics.toolTime.startTimer({ tool });
  try {
    return await traced(tool, {}, run);
  } finally {
    stopTimer();
  }
}
