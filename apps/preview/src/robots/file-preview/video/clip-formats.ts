import type { Params } from '../strategy.ts';
import { withAvifLooping } from './avif-looping.ts';

export interface ClipFormat {
  mime: string;
  extension: string;
  hasAlpha: boolean;
  /** What follows the filters that make RGBA frames. */
  filters: string[];
  args: (loops: boolean) => string[];
  /** Does to the finished file what ffmpeg has no option for. */
  amend?: (content: Buffer, loops: boolean) => Buffer;
}

/** WebP and APNG count plays, with 0 for no end. GIF counts repeats, with -1 for none. */
export const CLIP_FORMATS: Record<Params['clip_format'], ClipFormat> = {
  webp: {
    mime: 'image/webp',
    extension: 'webp',
    hasAlpha: true,
    filters: ['format=bgra'],
    args: (loops) => ['-c:v', 'libwebp_anim', '-loop', loops ? '0' : '1', '-f', 'webp'],
  },
  gif: {
    mime: 'image/gif',
    extension: 'gif',
    hasAlpha: true,
    // An ordered dither holds still from frame to frame, which looks calmer and packs better.
    filters: ['split[a][b];[a]palettegen[colors];[b][colors]paletteuse=dither=bayer:bayer_scale=4'],
    args: (loops) => ['-loop', loops ? '0' : '-1', '-f', 'gif'],
  },
  apng: {
    mime: 'image/png',
    extension: 'png',
    hasAlpha: true,
    filters: [],
    args: (loops) => ['-pred', 'paeth', '-plays', loops ? '0' : '1', '-f', 'apng'],
  },
  avif: {
    mime: 'image/avif',
    extension: 'avif',
    hasAlpha: false,
    filters: ['scale=out_color_matrix=bt709:out_range=tv', 'format=yuv420p'],
    args: () => [
      ...['-c:v', 'libaom-av1', '-usage', 'realtime', '-cpu-used', '8', '-crf', '30'],
      ...['-colorspace', 'bt709', '-color_primaries', 'bt709', '-color_trc', 'iec61966-2-1'],
      ...['-color_range', 'tv', '-f', 'avif'],
    ],
    amend: withAvifLooping,
  },
};
