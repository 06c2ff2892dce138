import type { VideoEncoding } from './encoding.ts';
import { perSecond, type FrameRate } from './frame-rate.ts';
import { isSubsampled } from './picture.ts';

/** The rate that the options ask for, or else the source's. */
export function outputRateOf(
  { frameRate, maxFrameRate }: VideoEncoding,
  source: FrameRate,
): FrameRate {
  if (frameRate) return frameRate;
  return maxFrameRate && perSecond(source) > perSecond(maxFrameRate) ? maxFrameRate : source;
}

/** The last links of a video chain: the user's filters, and what the encoder needs after them. */
export function finishingFilters({ codec, filters, pixelFormat }: VideoEncoding): string[] {
  if (codec !== 'gif') {
    const evened = isSubsampled(pixelFormat) ? ['crop=trunc(iw/2)*2:trunc(ih/2)*2:0:0'] : [];
    return filters.length > 0 ? [...filters, ...evened, `format=${pixelFormat}`] : [];
  }
  if (filters.some((filter) => filter.includes('paletteuse'))) return filters;
  // A palette for each frame: one for the whole animation would hold every frame in memory.
  return [
    ...filters,
    'split[frames][colors];[colors]palettegen=stats_mode=single[palette];' +
      '[frames][palette]paletteuse=new=1:dither=bayer:bayer_scale=4',
  ];
}
