import type { Sharp } from 'sharp';
import type { FileReader } from '../file-reader.ts';
import type { MediaFile, MediaLimits } from '../media-file.ts';
import {
  isSameSize,
  planResize,
  type Position,
  type ResizePlan,
  type ResizeRequest,
  type Size,
} from '../resize.ts';
import { openImage, openWith } from './open.ts';
import { checkPixels } from './pixel-limit.ts';
import { blameImage } from './source.ts';

/** Rows of 8-bit sRGB, with straight alpha if there are four channels. */
export interface Pixels extends Size {
  data: Buffer;
  channels: 1 | 2 | 3 | 4;
}

/**
 * The first frame, upright and without its tags, scaled and cut as `request` asks. Padding it to
 * `plan.canvas` is the caller's job. JPEG, WebP and SVG are decoded straight at the smaller size.
 */
export async function decodeImage(
  file: MediaFile & { mime: string | null },
  request: ResizeRequest,
  limits: MediaLimits,
  signal = new AbortController().signal,
): Promise<{ pixels: Pixels; plan: ResizePlan }> {
  const source = await openImage(file, { limits, signal });
  const plan = planResize(source.size, request);
  checkPixels('the resized image', plan.canvas, limits);
  const image = await source.read(plan.scaled);
  const size = source.isDrawing ? plan.scaled : source.size;
  return { pixels: await toPixels(scaleAndCut(image, size, plan, request.gravity)), plan };
}

export async function toPixels(image: Sharp): Promise<Pixels> {
  const { data, info } = await image.raw().toBuffer({ resolveWithObject: true }).catch(blameImage);
  return { data, width: info.width, height: info.height, channels: info.channels };
}

/** Never `resize` with `extract`: sharp would then decode a sideways photo at its full size. */
export function scaleAndCut(
  image: Sharp,
  source: Size,
  { scaled, cut }: ResizePlan,
  gravity: Position | 'entropy' | 'attention' = 'center',
): Sharp {
  const isUnscaled = isSameSize(scaled, source);
  if (isSameSize(cut, scaled)) {
    return isUnscaled ? image : image.resize(cut.width, cut.height, { fit: 'fill' });
  }
  if (isUnscaled && gravity !== 'entropy' && gravity !== 'attention') return image.extract(cut);
  return image.resize(cut.width, cut.height, {
    fit: 'cover',
    position: gravity.split('-').reverse().join(' '),
    withoutEnlargement: isUnscaled,
    withoutReduction: isUnscaled,
  });
}

const SPECK = { width: 16, height: 16 };

/** Decodes every frame and keeps nothing. It throws a `MediaError` if the decoder complains. */
export async function decodeFully(
  reader: FileReader,
  mime: string,
  limits: MediaLimits,
  signal: AbortSignal,
): Promise<void> {
  const source = await openWith(reader, mime, { limits, signal, frame: 'all', asStored: true });
  await toPixels((await source.read(SPECK)).resize({ ...SPECK, fit: 'fill' }));
}
