import { AssemblyError } from '@millrace/assembly';
import { MediaError, type MediaLimits, type Pixels } from '@millrace/media';
import { overWhite, parseColor, TRANSPARENT } from '../../picture/color.ts';
import { encode, FORMATS, misfit, type Encoding } from '../../picture/encode.ts';
import { pad, type Placement } from '../../picture/pad.ts';
import type { Params, Preview } from './strategy.ts';

/** Refuses a size that no strategy could deliver. */
export function checkSize(params: Params, { maxImagePixels }: MediaLimits): void {
  const { width, height } = params;
  const problem =
    width * height > maxImagePixels
      ? `${width}x${height} pixels is over the limit of ${maxImagePixels} (MILLRACE_MAX_IMAGE_PIXELS)`
      : misfit(params, encodingOf(params).format);
  if (problem)
    throw new AssemblyError('FILE_PREVIEW_VALIDATION', `The preview is too large: ${problem}.`);
}

/**
 * The end of every still strategy: background, format and optimization. `isPadded` is for a drawing
 * that lies on the background whatever the resize strategy.
 */
export async function finish(
  pixels: Pixels,
  placement: Placement,
  params: Params,
  { isPadded } = { isPadded: params.resize_strategy === 'pad' },
): Promise<Preview> {
  const encoding = encodingOf(params);
  // `min_fit` can give more than the size that was asked for.
  const problem = misfit(placement.canvas, encoding.format);
  if (problem) throw new MediaError(problem);

  const { mime, hasAlpha } = FORMATS[encoding.format];
  const color = parseColor(params.background);
  const ground = isPadded ? color : TRANSPARENT;
  const picture = await pad(pixels, placement, hasAlpha ? ground : overWhite(color));
  const content = await encode(picture, encoding);
  return { content, mime, extension: params.format, ...placement.canvas };
}

function encodingOf(params: Params): Encoding {
  const effort = params.optimize_priority === 'compression-ratio' ? 'thorough' : 'quick';
  return {
    format: params.format === 'jpeg' ? 'jpg' : params.format,
    effort: params.optimize ? effort : 'none',
    progressive: params.optimize && params.optimize_progressive,
  };
}
