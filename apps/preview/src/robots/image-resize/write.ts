import { blameImage } from '@millrace/media';
import type { Sharp, TiffOptions } from 'sharp';
import { timingOf } from '../../picture/animation.ts';
import type { Job, Params } from './job.ts';
import type { Output } from './output.ts';
import { dropsTags, keepTags } from './tags.ts';

type Compression = NonNullable<Params['compress']>;

const TIFF_COMPRESSIONS: Partial<Record<Compression, TiffOptions['compression']>> = {
  None: 'none',
  LZW: 'lzw',
  Lossless: 'lzw',
  Zip: 'deflate',
  RLE: 'packbits',
  JPEG: 'jpeg',
};
const MM_PER_INCH = 25.4;

const WRITERS: Record<Output['format'], (image: Sharp, job: Job) => Sharp> = {
  jpg: (image, { params: { quality, progressive } }) => image.jpeg({ quality, progressive }),
  png: (image, { params }) =>
    image.png({
      progressive: params.progressive,
      adaptiveFiltering: params.adaptive_filtering,
      palette: params.type?.startsWith('Palette') ?? false,
    }),
  // The source's palette may lack the colours that the steps have brought.
  gif: (image, { params: { progressive }, source }) =>
    image.gif({
      progressive,
      reuse: false,
      effort: 4,
      keepDuplicateFrames: true,
      ...timingOf(source),
    }),
  webp: (image, { params: { quality, compress }, source }) =>
    image.webp({ quality, lossless: compress === 'Lossless', ...timingOf(source) }),
  avif: (image, { params: { quality } }) => image.avif({ quality, effort: 2 }),
  tiff: (image, { params: { quality, compress = 'LZW', density } }) => {
    const resolution = density && parseInt(density) / MM_PER_INCH;
    return image.tiff({
      quality,
      compression: TIFF_COMPRESSIONS[compress] ?? 'lzw',
      ...(resolution && { xres: resolution, yres: resolution }),
    });
  },
};

export function write(image: Sharp, job: Job): Promise<Buffer> {
  const { params, output } = job;
  warnOfCompression(job);
  keepTags(image, job);
  if (params.density) {
    // Recording the density turns EXIF back on.
    if (dropsTags(params)) image.withExif({});
    image.withDensity(parseInt(params.density));
  }
  return WRITERS[output.format](image.toColourspace(output.space), job)
    .toBuffer()
    .catch(blameImage);
}

function warnOfCompression({ params: { compress }, output: { format }, warn }: Job): void {
  if (!compress || (format === 'tiff' && compress in TIFF_COMPRESSIONS)) return;
  if (format === 'webp' && compress === 'Lossless') return;
  warn(`"compress": "${compress}" has no effect on the format ${format}.`);
}
