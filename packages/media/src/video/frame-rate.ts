import { isInterlaced, type Stream } from '../av/probe.ts';

/** Frames a second as a fraction, since 29.97 is not 30000/1001 and the error would add up. */
export interface FrameRate {
  frames: number;
  seconds: number;
}

const USUAL_RATES = [24, 25, 30, 50, 60];
const HIGHEST_USUAL_RATE = 60;
const FALLBACK_RATE = 30;
const HIGHEST_RATE = 1000;

export function perSecond({ frames, seconds }: FrameRate): number {
  return frames / seconds;
}

/** As ffmpeg and DASH write it. */
export function formatRate({ frames, seconds }: FrameRate): string {
  return `${frames}/${seconds}`;
}

/** The fraction that a rate such as 29.97 stands for. */
export function frameRateOf(value: number): FrameRate {
  const candidates = [
    { frames: Math.round(value), seconds: 1 },
    { frames: Math.round(value * 1.001) * 1000, seconds: 1001 },
    { frames: 1, seconds: Math.round(1 / value) },
  ];
  const exact = candidates.find((rate) => Math.abs(perSecond(rate) / value - 1) < 0.0002);
  return exact ?? { frames: Math.round(value * 1000), seconds: 1000 };
}

/**
 * The one rate at which to show a stream. Its base rate is the lowest that every timestamp fits,
 * which is the field rate of interlaced video, and may be the clock's where the rate varies.
 */
export function steadyRateOf(
  video: Pick<Stream, 'r_frame_rate' | 'avg_frame_rate' | 'field_order'>,
): FrameRate {
  const { r_frame_rate: base, avg_frame_rate: mean } = video;
  const isMean = (rate: number): boolean => mean !== null && Math.abs(mean / rate - 1) < 0.02;
  if (base !== null) {
    if (isInterlaced(video) && isMean(base / 2)) return frameRateOf(base / 2);
    if (base <= HIGHEST_USUAL_RATE || (base < HIGHEST_RATE && isMean(base)))
      return frameRateOf(base);
  }
  if (mean === null || mean >= HIGHEST_RATE) return frameRateOf(FALLBACK_RATE);
  return frameRateOf(USUAL_RATES.find((rate) => rate >= mean * 0.98) ?? HIGHEST_USUAL_RATE);
}
