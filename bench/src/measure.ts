import pMap from 'p-map';

export interface Row {
  work: string;
  peer: string;
  unit: string;
  ours: number;
  theirs: number;
  /** For `ours / theirs`. Absent where the figure only informs. */
  goal?: { atMost: number } | { atLeast: number };
}

export interface Bench {
  /** An empty folder, removed afterwards. */
  scratch: string;
}

export type Case = (bench: Bench) => Promise<Row[]>;

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const [below = NaN, above = below] = sorted.slice(
    (sorted.length - 1) >> 1,
    (sorted.length >> 1) + 1,
  );
  return (below + above) / 2;
}

export async function timeMs(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** The median time of `work`, done `count` times in a row. */
export async function medianOf(count: number, work: () => Promise<unknown>): Promise<number> {
  const times: number[] = [];
  while (times.length < count) times.push(await timeMs(work));
  return median(times);
}

type Sample = () => Promise<number>;

/** Samples how often `work` is done in a second, with `atOnce` under way. */
export function throughput(
  { count, atOnce }: { count: number; atOnce: number },
  work: (index: number) => Promise<unknown>,
): Sample {
  const indexes = Array.from({ length: count }, (_, index) => index);
  return async () =>
    count / ((await timeMs(() => pMap(indexes, work, { concurrency: atOnce }))) / 1000);
}

/** Takes turns, so that a change in the machine's load meets both sides. One first round is not counted. */
export async function interleave(
  rounds: number,
  ours: Sample,
  theirs: Sample,
): Promise<Pick<Row, 'ours' | 'theirs'>> {
  const samples: [number, number][] = [];
  for (let round = 0; round <= rounds; round++) samples.push([await ours(), await theirs()]);
  const counted = samples.slice(1);
  return { ours: median(counted.map(([a]) => a)), theirs: median(counted.map(([, b]) => b)) };
}
