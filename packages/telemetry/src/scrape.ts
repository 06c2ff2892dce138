import type { ChildProcess } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { AggregatorRegistry, collectDefaultMetrics, Registry } from 'prom-client';
import { registry } from './metrics.ts';

type Snapshot = Awaited<ReturnType<Registry['getMetricsAsJSON']>>;

export const METRICS_TYPE = Registry.PROMETHEUS_CONTENT_TYPE;

const ASK = 'metrics';
/** A scrape goes on without a part that takes longer. Prometheus gives up after 10 s. */
const PATIENCE_MS = 5000;
/** Gauges named like counters, each of which only sums up another. */
const MISNAMED = ['handles', 'requests', 'resources'].map((kind) => `nodejs_active_${kind}_total`);

const refreshers = new Set<() => Promise<void>>();
const children = new Set<() => Promise<Snapshot>>();
let isWatchingProcess = false;

/** The metrics of this process and of its children, in Prometheus's text format. */
export async function scrape(): Promise<string> {
  const asked = [...children].map((ask) => orElse(ask(), []));
  const snapshots = await Promise.all([snapshot(), ...asked]);
  // Their labels keep the processes apart, so there is nothing to add up or to leave out.
  const parts = snapshots.map((all) => all.map((metric) => ({ ...metric, aggregator: 'first' })));
  return AggregatorRegistry.aggregate(parts).metrics();
}

/** For gauges whose values must be fetched. Returns the function that withdraws it. */
export function beforeScrape(refresh: () => Promise<void>): () => void {
  refreshers.add(refresh);
  return () => refreshers.delete(refresh);
}

/** While it lives, scrapes include a child that calls `answerParent`, with `process="<name>"`. */
export function includeChild(name: string, child: ChildProcess): void {
  let answer: Promise<Snapshot> | undefined;
  let settle: ((snapshot: Snapshot) => void) | undefined;
  // One question at a time, so that a child that hangs gathers no pile of them.
  const ask = (): Promise<Snapshot> =>
    (answer ??= new Promise((resolve) => {
      settle = resolve;
      // The callback takes the error of a channel that has just closed.
      child.send(ASK, () => undefined);
    }));
  children.add(ask);
  child.on('message', (message) => {
    if (!Array.isArray(message)) return;
    answer = undefined;
    settle?.(labelled(message as Snapshot, name));
  });
  child.once('exit', () => {
    children.delete(ask);
    settle?.([]);
  });
}

export function answerParent(): void {
  process.on('message', (message) => {
    if (message === ASK) void snapshot().then((all) => process.send?.(all));
  });
}

async function snapshot(): Promise<Snapshot> {
  watchProcess();
  await Promise.all([...refreshers].map((refresh) => orElse(refresh(), undefined)));
  return registry.getMetricsAsJSON();
}

/** From the first scrape on: it takes a timer every 10 ms and an observer of the collector. */
function watchProcess(): void {
  if (isWatchingProcess) return;
  isWatchingProcess = true;
  collectDefaultMetrics({ register: registry });
  for (const name of MISNAMED) registry.removeSingleMetric(name);
}

function labelled(all: Snapshot, name: string): Snapshot {
  return all.map((metric) => ({
    ...metric,
    values: metric.values.map((value) => ({
      ...value,
      labels: { ...value.labels, process: name },
    })),
  }));
}

/** Metrics are wanted most when some part is broken. */
function orElse<T>(work: Promise<T>, fallback: T): Promise<T> {
  return Promise.race([work.catch(() => fallback), sleep(PATIENCE_MS, fallback, { ref: false })]);
}
