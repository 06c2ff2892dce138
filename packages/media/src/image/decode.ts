import type { Sharp } from 'sharp';
import { UNKNOWN_MIME } from '../detect/mime.ts';
import { FileReader } from '../file-reader.ts';
import { MediaError, type MediaFile, type MediaLimits } from '../media-file.ts';
import { planResize, type ResizePlan, type ResizeRequest, type Size } from '../resize.ts';
import { loadSharp } from './sharp.ts';
import { SVG_MIME, withImageSource } from './source.ts';

/** Rows of 8-bit sRGB, with straight alpha if there are four channels. */
export interface Pixels extends Size {
  data: Buffer;
  channels: 1 | 2 | 3 | 4;
}

const DECODABLE = new Set(
  ['jpeg', 'png', 'gif', 'webp', 'avif', 'tiff', 'svg+xml'].map((format) => `image/${format}`),
);
const ANIMATED = new Set(['image/gif', 'image/webp']);

export function isDecodable(mime: string): boolean {
  return DECODABLE.has(mime);
}

/**
 * The first frame, upright and without its tags, scaled and cut as `request` asks. Padding it to
 * `plan.canvas` is the caller's job. JPEG, WebP and SVG are decoded straight at the smaller size.
 */
export async function decodeImage(
  file: MediaFile & { mime: string | null },
  request: ResizeRequest,
  limits: MediaLimits,
): Promise<{ pixels: Pixels; plan: ResizePlan }> {
  const mime = file.mime ?? UNKNOWN_MIME;
  if (!isDecodable(mime)) throw new MediaError(`there is no decoder for ${mime}`);
  const [sharp, reader] = await Promise.all([loadSharp(), FileReader.open(file)]);
  return withImageSource(reader, mime, async (source) => {
    const image = sharp(source, { autoOrient: true, limitInputPixels: false });
    const { autoOrient: upright } = await image.metadata();
    const plan = planResize(upright, request);
    // A drawing has no pixels of its own: what counts is the size that it is drawn at.
    checkPixels('the image', mime === SVG_MIME ? plan.scaled : upright, limits);
    checkPixels('the resized image', plan.canvas, limits);
    const { data, info } = await scaleAndCut(image, upright, plan)
      .toColourspace('srgb')
      .timeout({ seconds: Math.ceil(limits.probeTimeoutMs / 1000) })
      .raw()
      .toBuffer({ resolveWithObject: true });
    const { width, height, channels } = info;
    return { pixels: { data, width, height, channels }, plan };
  });
}

/** Never `resize` with `extract`: sharp would then decode a sideways photo at its full size. */
function scaleAndCut(image: Sharp, source: Size, { scaled, cut }: ResizePlan): Sharp {
  if (isSameSize(scaled, source)) return image.extract(cut);
  return image.resize(cut.width, cut.height, { fit: isSameSize(cut, scaled) ? 'fill' : 'cover' });
}

function isSameSize(a: Size, b: Size): boolean {
  return a.width === b.width && a.height === b.height;
}

/** Decodes every frame and keeps nothing. It throws a `MediaError` if the decoder complains. */
export async function decodeFully(
  reader: FileReader,
  mime: string,
  limits: MediaLimits,
): Promise<void> {
  const sharp = await loadSharp();
  await withImageSource(reader, mime, async (source) => {
    const image = sharp(source, { animated: ANIMATED.has(mime), limitInputPixels: false });
    if (mime !== SVG_MIME) checkPixels('the image', await image.metadata(), limits);
    await image
      .resize(16, 16, { fit: mime === SVG_MIME ? 'inside' : 'fill' })
      .timeout({ seconds: Math.ceil(limits.probeTimeoutMs / 1000) })
      .raw()
      .toBuffer();
  });
}

function checkPixels(subject: string, { width, height }: Size, limits: MediaLimits): void {
  if (width * height <= limits.maxImagePixels) return;
  throw new MediaError(
    `${subject} has ${width}x${height} pixels, over the limit of ${limits.maxImagePixels} (MILLRACE_MAX_IMAGE_PIXELS)`,
  );
}
