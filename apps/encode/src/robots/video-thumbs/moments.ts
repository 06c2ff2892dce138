import { rounded, type Size } from '@millrace/media';
import type { Params } from './params.ts';

/** Where a video's picture starts and ends, in seconds as a player counts them. */
export interface Span {
  start: number;
  end: number;
}

/** A run of moments that one pass of a decoder takes. */
export type Batch = readonly number[];

/** To decode on for this long costs about as much as a new decoder and its seek. */
const MAX_GAP_SECONDS = 3;
const MAX_BATCH = 50;
/** For one process. Each decoder keeps its frames until that ends, so 4K leaves room for one. */
const MAX_DECODERS = { count: 8, pixels: 3840 * 2160 };

/** The seconds at which to take frames, in order. */
export function momentsOf(params: Params, span: Span): number[] {
  const { count, offsets, smart, smart_max_candidates: candidates } = params;
  const at = (share: number): number => span.start + share * (span.end - span.start);
  if (offsets.length === 0) {
    const taken = smart ? Math.max(count, candidates) : count;
    return Array.from({ length: taken }, (_, index) => rounded(at((index + 1) / (taken + 1))));
  }
  return offsets
    .map((offset) => rounded(typeof offset === 'number' ? offset : at(parseFloat(offset) / 100)))
    .filter((seconds) => seconds >= 0 && seconds <= rounded(span.end))
    .sort((a, b) => a - b);
}

/** The batches for each run of ffmpeg, on a video of this size. */
export function roundsOf(moments: readonly number[], { width, height }: Size): Batch[][] {
  const fitting = Math.floor(MAX_DECODERS.pixels / (width * height));
  const count = Math.max(1, Math.min(MAX_DECODERS.count, fitting));
  const batches = batchesOf(moments);
  return Array.from({ length: Math.ceil(batches.length / count) }, (_, round) =>
    batches.slice(round * count, (round + 1) * count),
  );
}

function batchesOf(moments: readonly number[]): Batch[] {
  const batches: number[][] = [];
  for (const moment of moments) {
    const batch = batches.at(-1) ?? [];
    const gap = moment - (batch.at(-1) ?? -Infinity);
    if (gap <= MAX_GAP_SECONDS && batch.length < MAX_BATCH) batch.push(moment);
    else batches.push([moment]);
  }
  return batches;
}
