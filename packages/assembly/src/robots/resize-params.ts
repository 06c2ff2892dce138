import { z } from 'zod';
import { integer } from './params.ts';

/** Parameters that the robots which make pictures and video share. */

export const RESIZE_STRATEGIES = ['fit', 'min_fit', 'fillcrop', 'pad', 'stretch', 'crop'] as const;

export function resizeStrategy(): z.ZodType<(typeof RESIZE_STRATEGIES)[number]> {
  return z.enum(RESIZE_STRATEGIES);
}

/** A width or a height, in pixels. */
export function side(): z.ZodType<number> {
  return integer(1, 25_000);
}
