import { z } from 'zod';
import { decimal, imageUrl, matching } from './params.ts';
import { offset, POSITIONS } from './resize-params.ts';

const position = z.enum(POSITIONS);

/** What watermarks on images and on video have in common. */
export const watermarkParams = {
  watermark_url: imageUrl()
    .optional()
    .describe('The image to lay on top. An input used `as: "watermark"` takes its place.'),
  watermark_position: z
    .union([position, z.array(position).min(1).max(100)])
    .default('center')
    .describe('Where the watermark lies. Of a list, one is picked at random for each file.'),
  watermark_x_offset: offset()
    .default(0)
    .describe('Pixels to move the watermark towards the centre, or from there to the right.'),
  watermark_y_offset: offset()
    .default(0)
    .describe('Pixels to move the watermark towards the centre, or from there down.'),
  watermark_size: matching(/^[1-9]\d{0,2}(\.\d+)?%$/, 'a percentage from "1%" to "999%"')
    .optional()
    .describe("The watermark's size as a share of the result's. By default its own."),
  watermark_resize_strategy: z
    .enum(['fit', 'min_fit', 'stretch', 'area'])
    .default('fit')
    .describe(
      "What `watermark_size` measures: the mark's longer side (`fit`), its shorter side (`min_fit`), both (`stretch`) or its surface (`area`).",
    ),
  watermark_opacity: decimal(0, 1).default(1).describe('From 0, invisible, to 1, as it is.'),
};

export type WatermarkParams = z.output<z.ZodObject<typeof watermarkParams>>;
