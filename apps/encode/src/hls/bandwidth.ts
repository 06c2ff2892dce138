import type { Bandwidth } from '@millrace/media';

export interface MeasuredSegment {
  /** Bytes. */
  size: number;
  /** Seconds. */
  duration: number;
}

/**
 * As RFC 8216 has it, the peak is that of runs which last at least half of the longest segment. So a
 * last segment of one keyframe doesn't make a stream look many times as heavy as it is.
 */
export function measureBandwidth(segments: readonly MeasuredSegment[]): Required<Bandwidth> {
  const shortestRun = segments.reduce((most, { duration }) => Math.max(most, duration), 0) / 2;
  const average = rateOf(segments);
  let peak = average;
  for (const start of segments.keys()) {
    let [end, seconds] = [start, 0];
    while (seconds < shortestRun && end < segments.length)
      seconds += segments[end++]?.duration ?? 0;
    if (seconds >= shortestRun) peak = Math.max(peak, rateOf(segments.slice(start, end)));
  }
  return { peak, average };
}

function rateOf(segments: readonly MeasuredSegment[]): number {
  const bytes = segments.reduce((sum, { size }) => sum + size, 0);
  const seconds = segments.reduce((sum, { duration }) => sum + duration, 0);
  return seconds > 0 ? Math.ceil((8 * bytes) / seconds) : 0;
}
