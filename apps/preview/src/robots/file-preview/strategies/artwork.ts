import {
  decodeImage,
  embeddedImage,
  loadSharp,
  MediaError,
  readArtwork,
  type Pixels,
  type ResizePlan,
} from '@millrace/media';
import { svgColor } from '../../../picture/svg-color.ts';
import { finish } from '../finish.ts';
import type { Params, Strategy } from '../strategy.ts';

export const artwork: Strategy = async ({ file, params, limits, signal, scratch }) => {
  const picture = file.meta.has_artwork === false ? null : await readArtwork(file);
  if (!picture) throw new MediaError('the file has no artwork');
  const cover = await embeddedImage(picture, scratch);
  const { width, height, resize_strategy: strategy, zoom } = params;
  const request = { width, height, strategy, zoom };
  const { pixels, plan } = await decodeImage(cover, request, limits, signal);
  const isPadded = strategy === 'pad';
  if (!isPadded || !(params.artwork_center_color ?? params.artwork_outer_color)) {
    return finish(pixels, plan, params, { isPadded });
  }
  const whole = { canvas: plan.canvas, offset: { left: 0, top: 0 } };
  return finish(await onGradient(pixels, plan, params), whole, params, { isPadded });
};

async function onGradient(
  { data: input, ...raw }: Pixels,
  { canvas, offset }: ResizePlan,
  params: Params,
): Promise<Pixels> {
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${canvas.width}" height="${canvas.height}">
    <radialGradient id="paint" r="${Math.SQRT1_2}">
      <stop stop-color="${svgColor(params.artwork_center_color ?? params.background)}"/>
      <stop offset="1" stop-color="${svgColor(params.artwork_outer_color ?? params.background)}"/>
    </radialGradient>
    <rect width="100%" height="100%" fill="url(#paint)"/>
  </svg>`;
  const sharp = await loadSharp();
  const data = await sharp(Buffer.from(svg), { limitInputPixels: false })
    .composite([{ input, raw, ...offset, limitInputPixels: false }])
    .raw()
    .toBuffer();
  return { data, ...canvas, channels: 4 };
}
