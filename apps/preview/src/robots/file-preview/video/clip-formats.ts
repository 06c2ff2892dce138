import type { Params } from '../strategy.ts';

export interface ClipFormat {
  mime: string;
  extension: string;
  hasAlpha: boolean;
  /** What follows the filters that make RGBA frames. */
  filters: string[];
  args: (loops: boolean) => string[];
  /** Changes the finished file in place. */
  amend?: (content: Buffer, loops: boolean) => void;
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
      ...['-color_range', 'tv', '-use_editlist', '1', '-f', 'avif'],
    ],
    amend: setAvifLooping,
  },
};

/**
 * ffmpeg 5.1 has no option for this. An AVIF repeats if its edit list has the flag for it, until its
 * track's duration is over, and all ones there mean never. Both boxes come before any picture data.
 */
function setAvifLooping(content: Buffer, loops: boolean): void {
  const movie = content.indexOf('moov');
  // A single frame is written as a still image.
  if (movie < 0 || movie > content.indexOf('mdat')) return;
  content.writeUInt8(loops ? 1 : 0, content.indexOf('elst', movie) + 7);
  if (!loops) return;
  const header = content.indexOf('tkhd', movie) + 4;
  const [start, length] = content[header] === 1 ? [28, 8] : [20, 4];
  content.fill(0xff, header + start, header + start + length);
}
