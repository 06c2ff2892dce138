import type { Cue } from '@millrace/media';

/** More would fill the screen, and make the track grow with the square of its cues. */
const MAX_SHOWN = 8;

/** MP4 shows one cue at a time, so those that share the screen become one for as long as they do. */
export function withoutOverlaps(cues: readonly Cue[]): Cue[] {
  const times = [...new Set(cues.flatMap(({ startMs, endMs }) => [startMs, endMs]))];
  const waiting = cues.toReversed();
  let shown: Cue[] = [];
  return times
    .sort((a, b) => a - b)
    .flatMap((startMs, index) => {
      while (waiting.at(-1)?.startMs === startMs) shown.push(waiting.pop() as Cue);
      shown = shown.filter(({ endMs }) => endMs > startMs).slice(-MAX_SHOWN);
      const parts = shown.flatMap((cue, at) => (at === 0 ? cue.parts : ['\n', ...cue.parts]));
      return shown.length > 0 ? [{ startMs, endMs: times[index + 1] ?? startMs, parts }] : [];
    });
}
