import { frameRateOf, type FrameRate } from '@millrace/media';

const USUAL_RATE = 25;
const USUAL_RATES = [USUAL_RATE, 30, 24, 50, 60];

/** A rate that players are used to, and if possible one at which all images show equally long. */
export function slideshowRateOf(imagesPerSecond: number): FrameRate {
  const isMultiple = (rate: number): boolean =>
    Math.abs(rate / imagesPerSecond - Math.round(rate / imagesPerSecond)) < 1e-6;
  return frameRateOf(USUAL_RATES.find(isMultiple) ?? Math.max(USUAL_RATE, imagesPerSecond));
}

/** Images are `flexible` unless `image_durations` has them `fixed`. Videos have their `own`. */
export type Timing = 'flexible' | 'fixed' | 'own';

/** All in one unit. */
export interface Lengths {
  /** What the step's `duration` asks for. */
  asked: number | null;
  /** Of the pictures, played once. */
  pictures: number;
  /** Where the audio inputs end, after their delay. Null without any. */
  audio: number | null;
}

/** `isShortest` is ffmpeg's option of that name. */
export function lengthOf(lengths: Lengths, timing: Timing, isShortest: boolean): number {
  const { asked, pictures, audio } = lengths;
  if (asked !== null) return asked;
  if (audio === null) return pictures;
  if (timing === 'flexible') return audio;
  if (isShortest) return Math.min(pictures, audio);
  return timing === 'fixed' ? pictures : Math.max(pictures, audio);
}
