import type { Pixels, Point } from '@millrace/media';

/** Pixels at their place on the picture, which they may overhang. */
export type Layer = Pixels & Point;
