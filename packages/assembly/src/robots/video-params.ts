import { z } from 'zod';
import { color } from './color-params.ts';
import { WEEK_SECONDS } from './durations.ts';
import { decimal, flag } from './params.ts';
import { corners, resizeStrategy, side } from './resize-params.ts';
import { watermarkParams } from './watermark-params.ts';

const TURNS = [0, 90, 180, 270, 360, false] as const;

function readTurn(value: unknown): unknown {
  if (value === true || value === 'true') return 0;
  return TURNS.find((turn) => String(turn) === value) ?? value;
}

/** The frame of a video, and how a source of another shape goes into it. */
export const videoSizeParams = {
  width: side().optional().describe("In pixels. By default the preset's, or else the source's."),
  height: side().optional().describe("In pixels. By default the preset's, or else the source's."),
  resize_strategy: resizeStrategy()
    .default('pad')
    .describe('How a picture of another shape goes into `width` and `height`.'),
  background: color().default('#00000000').describe('The colour of the padding.'),
};

export const videoPictureParams = {
  ...videoSizeParams,
  zoom: flag().default(true).describe('Whether a smaller source is enlarged.'),
  crop: corners()
    .optional()
    .describe('The rectangle to keep. It takes the place of the size and the strategy.'),
  rotate: z
    .preprocess(readTurn, z.literal(TURNS))
    .default(0)
    .describe(
      'Degrees to turn the upright picture clockwise. `false` ignores the rotation that the source records.',
    ),
};

export const videoWatermarkParams = {
  ...watermarkParams,
  watermark_start_time: decimal(0, WEEK_SECONDS)
    .default(0)
    .describe('The second of the source at which the watermark appears.'),
  watermark_duration: decimal(-1, WEEK_SECONDS)
    .default(-1)
    .describe('For how many seconds the watermark shows. -1 is to the end.'),
};

export type PictureParams = z.output<z.ZodObject<typeof videoPictureParams>>;
export type VideoWatermarkParams = z.output<z.ZodObject<typeof videoWatermarkParams>>;
