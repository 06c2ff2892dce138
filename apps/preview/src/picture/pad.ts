import { fromPixels, type Pixels, type ResizePlan, type Size } from '@millrace/media';
import type { Sharp } from 'sharp';
import { TRANSPARENT, type Color } from './color.ts';

export type Placement = Pick<ResizePlan, 'canvas' | 'offset'>;

const TILE_SIDE = 64;

/** Lays pixels on a canvas whose colour shows around them and through their transparent parts. */
export async function pad(
  pixels: Pixels,
  { canvas, offset }: Placement,
  background: Color,
): Promise<Sharp> {
  const picture = await fromPixels(pixels);
  const margins = marginsOf(pixels, { canvas, offset });
  if (background.alpha === 1)
    return picture.flatten({ background }).extend({ ...margins, background });
  picture.extend({ ...margins, background: TRANSPARENT });
  if (background.alpha === 0) return picture;
  const tile = {
    width: Math.min(canvas.width, TILE_SIDE),
    height: Math.min(canvas.height, TILE_SIDE),
  };
  const create = { ...tile, channels: 4, background } as const;
  return picture.composite([{ input: { create }, blend: 'dest-over', tile: true }]);
}

export function marginsOf(
  { width, height }: Size,
  { canvas, offset }: Placement,
): Record<'left' | 'top' | 'right' | 'bottom', number> {
  return {
    ...offset,
    right: canvas.width - width - offset.left,
    bottom: canvas.height - height - offset.top,
  };
}
