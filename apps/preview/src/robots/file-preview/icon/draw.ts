import { loadSharp, planResize, type Pixels, type Size } from '@millrace/media';
import type { OverlayOptions } from 'sharp';
import type { Placement } from '../../../picture/pad.ts';
import type { Kind } from '../kinds.ts';
import type { Params } from '../strategy.ts';
import { DESIGNS } from './designs.ts';
import { drawLabel } from './label.ts';
import { iconSvg, STYLES, type Style } from './svg.ts';

/** Below this size in pixels, letters are a smudge. */
const MIN_FONT_SIZE = 4;

/** Draws at the final size, so that edges are sharp, and says where on the preview it belongs. */
export async function drawIcon(
  kind: Kind,
  label: string | null,
  params: Params,
): Promise<{ pixels: Pixels; placement: Placement }> {
  const style = STYLES[params.icon_style];
  const canvas = { width: params.width, height: params.height };
  const { scaled: size } = planResize(style.grid, {
    width: Math.ceil(canvas.width * style.share),
    height: Math.ceil(canvas.height * style.share),
    strategy: 'fit',
    zoom: true,
  });
  const sharp = await loadSharp();
  const { data, info } = await sharp(Buffer.from(iconSvg(DESIGNS[kind], style, size)), {
    limitInputPixels: false,
  })
    .composite(label === null ? [] : await labelOverlays(label, style, size, params))
    .raw()
    .toBuffer({ resolveWithObject: true });
  const offset = {
    left: Math.floor((canvas.width - size.width) / 2),
    top: Math.floor((canvas.height - size.height) / 2),
  };
  return { pixels: { data, ...size, channels: info.channels }, placement: { canvas, offset } };
}

async function labelOverlays(
  label: string,
  style: Style,
  size: Size,
  params: Params,
): Promise<OverlayOptions[]> {
  const scale = size.height / style.grid.height;
  if (!style.label || style.label.fontSize * scale < MIN_FONT_SIZE) return [];
  const top = Math.round(style.label.top * scale);
  const { data, ...raw } = await drawLabel(label, {
    family: params.icon_text_font,
    color: params.icon_text_color,
    fontSize: style.label.fontSize * scale,
    maxWidth: size.width,
    maxHeight: size.height - top,
  });
  return [{ input: data, raw, top, left: Math.round((size.width - raw.width) / 2) }];
}
