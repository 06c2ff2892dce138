import type { imageOptimize, ParamsOf } from '@millrace/assembly';
import type { OpenImage } from '@millrace/media';
import type { RobotRun } from '@millrace/worker';
import type { Sharp } from 'sharp';
import { timingOf } from '../../picture/animation.ts';
import { jpegQuality } from './jpeg-quality.ts';

export type Run = RobotRun<ParamsOf<typeof imageOptimize>>;

interface Writer {
  write: (image: Sharp) => Sharp;
  /** Whether its result counts only if no pixel has changed. */
  mustMatch?: boolean;
}

export type WritersFor = (source: OpenImage, run: Run) => Writer[] | Promise<Writer[]>;

export const WRITERS: ReadonlyMap<string | null, WritersFor> = new Map<string, WritersFor>([
  ['image/jpeg', jpegWriters],
  ['image/png', pngWriters],
  ['image/gif', gifWriters],
  ['image/webp', webpWriters],
]);

/** Above this a JPEG grows fast and looks no better. */
const MAX_JPEG_QUALITY = 90;
const WEBP_QUALITY = 85;
const HEAD_BYTES = 256 * 1024;
const SMALL_PIXELS = 256 * 256;

function isThorough({ params }: Run): boolean {
  return params.priority === 'compression-ratio';
}

function headOf({ file }: Run): Promise<Buffer> {
  return file.bytes({ start: 0, end: Math.min(file.size, HEAD_BYTES) - 1 });
}

/** At the quality that it has, rounding again changes next to nothing. */
async function jpegWriters({ details }: OpenImage, run: Run): Promise<Writer[]> {
  const { progressive } = run.params;
  const options = {
    quality: Math.min(MAX_JPEG_QUALITY, jpegQuality(await headOf(run)) ?? MAX_JPEG_QUALITY),
    chromaSubsampling: details.chromaSubsampling === '4:2:0' ? '4:2:0' : '4:4:4',
    progressive,
    trellisQuantisation: isThorough(run),
    overshootDeringing: isThorough(run),
    optimiseScans: isThorough(run) && progressive,
  };
  return [{ write: (image) => image.jpeg(options) }];
}

function pngWriters({ size, details }: OpenImage, run: Run): Writer[] {
  const { progressive, lossy } = run.params;
  const common = { progressive, compressionLevel: isThorough(run) ? 9 : 7 };
  const writers = [true, false].map((adaptiveFiltering): Writer => ({
    write: (image) => image.png({ ...common, adaptiveFiltering }),
  }));
  const palette = { ...common, palette: true, effort: isThorough(run) ? 7 : 2 };
  if (lossy) return [...writers, { write: (image) => image.png({ ...palette, quality: 90 }) }];
  // A large picture that takes over a byte a pixel is a photograph, which no palette can hold.
  const pixels = size.width * size.height;
  const mayFit = details.depth === 'uchar' && (pixels <= SMALL_PIXELS || run.file.size < pixels);
  if (!mayFit && !details.isPalette) return writers;
  return [...writers, { write: (image) => image.png({ ...palette, dither: 0 }), mustMatch: true }];
}

function gifWriters(source: OpenImage, run: Run): Writer[] {
  const { progressive } = run.params;
  const options = {
    progressive,
    dither: 0,
    effort: isThorough(run) ? 7 : 2,
    keepDuplicateFrames: true,
  };
  return (isThorough(run) ? [true, false] : [true]).map((reuse) => ({
    write: (image) => image.gif({ ...options, reuse, ...timingOf(source) }),
    mustMatch: true,
  }));
}

async function webpWriters(source: OpenImage, run: Run): Promise<Writer[]> {
  const lossless = (await headOf(run)).includes('VP8L');
  const options = { lossless, quality: WEBP_QUALITY, effort: isThorough(run) ? 6 : 3 };
  return [{ write: (image) => image.webp({ ...options, ...timingOf(source) }) }];
}
