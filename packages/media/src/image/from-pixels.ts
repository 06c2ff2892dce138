import type { Sharp } from 'sharp';
import type { Pixels } from './decode.ts';
import { loadSharp } from './sharp.ts';

/** A pipeline on pixels that are in memory already, and so have passed the pixel limit. */
export async function fromPixels({ data, width, height, channels }: Pixels): Promise<Sharp> {
  const sharp = await loadSharp();
  return sharp(data, { raw: { width, height, channels }, limitInputPixels: false });
}
