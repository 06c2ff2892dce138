import type { Size } from '@millrace/media';
import type { Sharp } from 'sharp';

/** What can be written. `maxSide` is the longest side that the format can hold, in pixels. */
export const FORMATS = {
  png: { mime: 'image/png', hasAlpha: true, maxSide: 2 ** 31 - 1 },
  jpg: { mime: 'image/jpeg', hasAlpha: false, maxSide: 65_500 },
  gif: { mime: 'image/gif', hasAlpha: true, maxSide: 65_535 },
  webp: { mime: 'image/webp', hasAlpha: true, maxSide: 16_383 },
  avif: { mime: 'image/avif', hasAlpha: true, maxSide: 16_384 },
  tiff: { mime: 'image/tiff', hasAlpha: true, maxSide: 2 ** 31 - 1 },
};

export type Format = keyof typeof FORMATS;

/** Why the format can't hold a picture of this size, or null if it can. */
export function misfit({ width, height }: Size, format: Format): string | null {
  const { maxSide } = FORMATS[format];
  if (Math.max(width, height) <= maxSide) return null;
  return `${format} holds at most ${maxSide} pixels a side, not ${width}x${height}`;
}

export interface Encoding {
  format: Exclude<Format, 'tiff'>;
  effort: 'none' | 'quick' | 'thorough';
  progressive: boolean;
}

type Writer = (picture: Sharp) => Sharp;

/** Ways to write each format, of which the smallest result is kept. Effort leaves quality alone. */
const WRITERS: Record<Encoding['format'], (encoding: Encoding) => Writer[]> = {
  // Row filters shrink photographs and can swell drawings, so optimizing tries with and without.
  png: ({ effort, progressive }) =>
    (effort === 'none' ? [false] : [true, false]).map(
      (adaptiveFiltering) => (picture) =>
        picture.png({
          compressionLevel: effort === 'thorough' ? 9 : 6,
          adaptiveFiltering,
          progressive,
        }),
    ),
  jpg: ({ effort, progressive }) => [
    (picture) =>
      picture.jpeg({
        quality: 88,
        progressive,
        optimiseCoding: effort !== 'none',
        trellisQuantisation: effort === 'thorough',
        overshootDeringing: effort === 'thorough',
        optimiseScans: effort === 'thorough' && progressive,
      }),
  ],
  gif: ({ effort, progressive }) => [
    (picture) => picture.gif({ effort: effort === 'thorough' ? 7 : 3, progressive }),
  ],
  webp: ({ effort }) => [
    (picture) => picture.webp({ quality: 85, effort: { none: 0, quick: 3, thorough: 6 }[effort] }),
  ],
  avif: ({ effort }) => [
    (picture) => picture.avif({ quality: 60, effort: { none: 0, quick: 1, thorough: 4 }[effort] }),
  ],
};

export async function encode(picture: Sharp, encoding: Encoding): Promise<Buffer> {
  const results: Buffer[] = [];
  for (const write of WRITERS[encoding.format](encoding)) {
    const { data, info } = await write(picture).toBuffer({ resolveWithObject: true });
    results.push(data);
    // A photograph: a PNG without row filters would lose, and take as long again.
    if (encoding.effort === 'quick' && data.length > info.width * info.height) break;
  }
  return results.reduce((smallest, result) =>
    result.length < smallest.length ? result : smallest,
  );
}
