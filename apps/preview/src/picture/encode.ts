import type { Sharp } from 'sharp';

export interface Encoding {
  format: keyof typeof FORMATS;
  effort: 'none' | 'quick' | 'thorough';
  progressive: boolean;
}

interface Format {
  mime: string;
  hasAlpha: boolean;
  /** The longest side that the format can hold, in pixels. */
  maxSide: number;
  /** Ways to write the picture. The smallest result is kept. */
  writers: (encoding: Encoding) => ((picture: Sharp) => Sharp)[];
}

/** Effort changes a file's size and leaves its quality alone. */
export const FORMATS = {
  png: {
    mime: 'image/png',
    hasAlpha: true,
    maxSide: 2 ** 31 - 1,
    // Row filters shrink photographs and can swell drawings, so optimizing tries with and without.
    writers: ({ effort, progressive }) =>
      (effort === 'none' ? [false] : [false, true]).map(
        (adaptiveFiltering) => (picture) =>
          picture.png({
            compressionLevel: effort === 'thorough' ? 9 : 6,
            adaptiveFiltering,
            progressive,
          }),
      ),
  },
  jpg: {
    mime: 'image/jpeg',
    hasAlpha: false,
    maxSide: 65_500,
    writers: ({ effort, progressive }) => [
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
  },
  gif: {
    mime: 'image/gif',
    hasAlpha: true,
    maxSide: 65_535,
    writers: ({ effort, progressive }) => [
      (picture) => picture.gif({ effort: effort === 'thorough' ? 7 : 3, progressive }),
    ],
  },
  webp: {
    mime: 'image/webp',
    hasAlpha: true,
    maxSide: 16_383,
    writers: ({ effort }) => [
      (picture) =>
        picture.webp({ quality: 85, effort: { none: 0, quick: 3, thorough: 6 }[effort] }),
    ],
  },
  avif: {
    mime: 'image/avif',
    hasAlpha: true,
    maxSide: 16_384,
    writers: ({ effort }) => [
      (picture) =>
        picture.avif({ quality: 60, effort: { none: 0, quick: 1, thorough: 4 }[effort] }),
    ],
  },
} satisfies Record<string, Format>;

export async function encode(picture: Sharp, encoding: Encoding): Promise<Buffer> {
  const results: Buffer[] = [];
  for (const write of FORMATS[encoding.format].writers(encoding)) {
    results.push(await write(picture).toBuffer());
  }
  return results.reduce((smallest, result) =>
    result.length < smallest.length ? result : smallest,
  );
}
