import type { OpenImage } from '@millrace/media';

/** The most that sharp takes for a delay in milliseconds, and for a count of loops. */
const MAX_VALUE = 65_535;

/** What GIF and WebP writers need to keep an animation's pace. */
export function timingOf({ frames, details }: OpenImage): { delay?: number[]; loop?: number } {
  if (frames === 1) return {};
  return {
    delay: details.delay?.map((ms) => Math.min(ms, MAX_VALUE)),
    loop: Math.min(details.loop ?? 0, MAX_VALUE),
  };
}
