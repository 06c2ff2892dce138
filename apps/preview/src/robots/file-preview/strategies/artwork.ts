import { loadSharp, MediaError, readArtwork, type Pixels, type ResizePlan } from '@millrace/media';
import { svgColor } from '../../../picture/color.ts';
import { finish } from '../finish.ts';
import { resizeEmbedded } from '../resize.ts';
import type { Params, Strategy } from '../strategy.ts';

export const artwork: Strategy = async (run) => {
  const { file, params } = run;
  const cover = file.meta.has_artwork === false ? null : await readArtwork(file);
  if (!cover) throw new MediaError('the file has no artwork');
  const { pixels, plan } = await resizeEmbedded(cover, run);
  const hasGradient = params.artwork_center_color ?? params.artwork_outer_color;
  if (params.resize_strategy !== 'pad' || !hasGradient) return finish(pixels, plan, params);
  const whole = { canvas: plan.canvas, offset: { left: 0, top: 0 } };
  return finish(await onGradient(pixels, plan, params), whole, params);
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
