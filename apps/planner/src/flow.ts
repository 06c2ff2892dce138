import { splitRole, type FileRecord, type Source } from '@millrace/assembly';

/** A file as a step put it out. */
export interface Product {
  file: FileRecord;
  /** Unique in the assembly, although one file may be passed on along several paths. */
  token: string;
  /** Sorts products the same way however their jobs were timed: by upload, then by lineage. */
  order: readonly number[];
}

/** A product as it reaches a step, through one entry of that step's `use`. */
export interface Arrival extends Product {
  source: Source;
  sourceIndex: number;
}

export type Arrivals = readonly [Arrival, ...Arrival[]];

/** By the number in the role, then by the entry's place in `use`, then by lineage. */
export function compareArrivals(a: Arrival, b: Arrival): number {
  return (
    positionOf(a) - positionOf(b) ||
    a.sourceIndex - b.sourceIndex ||
    compareOrders(a.order, b.order) ||
    (a.token < b.token ? -1 : 1)
  );
}

function positionOf({ source: { role } }: Arrival): number {
  return (role === null ? null : splitRole(role).position) ?? Number.MAX_SAFE_INTEGER;
}

function compareOrders(a: readonly number[], b: readonly number[]): number {
  for (const [index, value] of a.entries()) {
    const difference = value - (b[index] ?? -1);
    if (difference !== 0) return difference;
  }
  return a.length - b.length;
}

export function groupByOriginal(
  arrivals: readonly Arrival[],
): Map<string, [Arrival, ...Arrival[]]> {
  const groups = new Map<string, [Arrival, ...Arrival[]]>();
  for (const arrival of arrivals) {
    const group = groups.get(arrival.file.original.id);
    if (group) group.push(arrival);
    else groups.set(arrival.file.original.id, [arrival]);
  }
  return groups;
}
