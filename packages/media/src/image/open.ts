import type { Metadata, Sharp, SharpOptions } from 'sharp';
import { findShortfall } from '../declared-size.ts';
import { UNKNOWN_MIME } from '../detect/mime.ts';
import { FileReader } from '../file-reader.ts';
import { MediaError, type MediaFile, type MediaLimits } from '../media-file.ts';
import type { Size } from '../resize.ts';
import { CONVERTERS } from './convert.ts';
import { drawSvg } from './isolated.ts';
import { checkPixels } from './pixel-limit.ts';
import { loadSharp, withDeadline } from './sharp.ts';
import { blameImage, sourceOf, SVG_MIME } from './source.ts';

export interface OpenOptions {
  limits: MediaLimits;
  signal: AbortSignal;
  /** The frame or page to read, from 1, or all frames of an animation. Absent: the first. */
  frame?: number | 'all';
  /** Whether the pixels are left as stored, whatever the EXIF orientation says. */
  asStored?: boolean;
  /** Whether a damaged image gives what can be read of it. */
  forgiving?: boolean;
  /** A drawing's pixels to the inch. */
  density?: number;
}

export interface OpenImage {
  /** Of one frame, as `read` gives it. */
  size: Size;
  /** How many `read` gives, one below the other. */
  frames: number;
  /** A drawing has no pixels of its own, and is sharp at any size. */
  isDrawing: boolean;
  details: Metadata;
  /** A new pipeline on the pixels. A drawing is drawn at `drawnAt`, which other images ignore. */
  read: (drawnAt?: Size) => Promise<Sharp>;
}

const NATIVE = new Set(
  ['jpeg', 'png', 'gif', 'webp', 'avif', 'tiff', 'svg+xml'].map((format) => `image/${format}`),
);
const ANIMATED = new Set(['image/gif', 'image/webp']);
/** Their decoders make up what is missing from a cut-off file, and don't say so. */
const PATCHED_UP = new Set(['image/gif', 'image/heic', 'image/heif']);

/** Whether sharp decodes the format itself. */
export function isDecodable(mime: string): boolean {
  return NATIVE.has(mime);
}

/** The one way to an image's pixels. One that is over the pixel limit is refused unread. */
export async function openImage(
  file: MediaFile & { mime: string | null },
  options: OpenOptions,
): Promise<OpenImage> {
  return openWith(await FileReader.open(file), file.mime ?? UNKNOWN_MIME, options);
}

export async function openWith(
  reader: FileReader,
  mime: string,
  options: OpenOptions,
): Promise<OpenImage> {
  const { limits, signal, frame = 1, asStored = false } = options;
  const convert = CONVERTERS.get(mime);
  if (!convert && !isDecodable(mime)) throw new MediaError(`there is no decoder for ${mime}`);
  const shortfall =
    PATCHED_UP.has(mime) && !options.forgiving && (await findShortfall(reader, mime));
  if (shortfall) throw new MediaError(shortfall);
  const sharp = await loadSharp();
  const target = { file: reader.file, limits, signal };
  const source = await (convert ? convert(reader, target) : sourceOf(reader, mime));
  if (source.length === 0) blameImage('the file is empty');

  const isDrawing = mime === SVG_MIME;
  const input: SharpOptions = {
    autoOrient: !asStored,
    limitInputPixels: false,
    failOn: options.forgiving ? 'none' : 'warning',
    ...(isDrawing && options.density && { density: options.density }),
  };
  let details = await sharp(source, input).metadata().catch(blameImage);
  const { pages = 1 } = details;
  if (frame !== 'all' && frame > 1) {
    if (frame > pages) throw new MediaError(`there is no frame ${frame}: the last is ${pages}`);
    input.page = frame - 1;
    // The pages of a TIFF each have their own size.
    details = await sharp(source, input).metadata().catch(blameImage);
  }
  const { width, height } = asStored ? details : details.autoOrient;
  const size = { width, height };
  const framesInFile = ANIMATED.has(mime) ? pages : 1;
  if (!isDrawing) checkPixels('the image', size, limits, framesInFile);

  const frames = frame === 'all' ? framesInFile : 1;
  const read = async (drawnAt = size): Promise<Sharp> => {
    signal.throwIfAborted();
    const pixels = isDrawing ? await drawSvg(source as Buffer, drawnAt, target) : source;
    return withDeadline(sharp(pixels, { ...input, pages: frames }), limits);
  };
  return { size, frames, isDrawing, details, read };
}
