import { loadSharp, type Pixels, type Point } from '@millrace/media';
import type { Sharp } from 'sharp';

/** Pixels at their place on the picture, which they may overhang. */
export type Layer = Pixels & Point;

export async function imageOf({ data, width, height, channels }: Pixels): Promise<Sharp> {
  const sharp = await loadSharp();
  return sharp(data, { raw: { width, height, channels }, limitInputPixels: false });
}
