import { z } from 'zod';
import { color } from './color-params.ts';
import { defineRobot } from './definition.ts';
import { flag, integer, matching, text } from './params.ts';
import { resizeStrategy } from './resize-params.ts';

const MAX_PAGE = 1_000_000;
const MAX_DENSITY = 2400;

function pageRange(): z.ZodType<{ first: number; last: number }> {
  const error = 'a range of pages such as "1-20"';
  return matching(/^[1-9]\d{0,5}(-[1-9]\d{0,5})?$/, error)
    .transform((range) => {
      const [first = 1, last = first] = range.split('-').map(Number);
      return { first, last };
    })
    .refine(({ first, last }) => first <= last, { error });
}

function density(): z.ZodType<{ x: number; y: number }> {
  const error = `dots per inch from 1 to ${MAX_DENSITY}, such as "150" or "150x300"`;
  return matching(/^[1-9]\d{0,3}(x[1-9]\d{0,3})?$/, error)
    .transform((value) => {
      const [x = 1, y = x] = value.split('x').map(Number);
      return { x, y };
    })
    .refine(({ x, y }) => Math.max(x, y) <= MAX_DENSITY, { error });
}

const params = z.object({
  page: integer(1, MAX_PAGE)
    .optional()
    .describe("The one page to draw. A page that doesn't exist is an error. By default all."),
  page_range: pageRange()
    .optional()
    .describe('The pages to draw, in place of `page`. It stops at the last page. By default all.'),
  format: z
    .enum(['png', 'jpg', 'jpeg', 'gif'])
    .default('png')
    .describe(
      'The format of the images. `gif` makes one looping animation, in the size of its first page.',
    ),
  delay: integer(0, 65_535)
    .default(100)
    .describe('How long a GIF shows each page, in hundredths of a second.'),
  width: integer(1, 5000).optional().describe("The width in pixels. By default the page's."),
  height: integer(1, 5000).optional().describe("The height in pixels. By default the page's."),
  resize_strategy: resizeStrategy()
    .default('pad')
    .describe('How a page of another shape is brought to `width` and `height`.'),
  background: color().default('#ffffff').describe('The colour around a padded page.'),
  trim_whitespace: flag()
    .default(true)
    .describe("Whether a page's white margins are cut off before it is resized."),
  pdf_use_cropbox: flag()
    .default(true)
    .describe('Whether to draw the part that viewers show, and not the whole sheet.'),
  density: density().optional().describe("Gives a page's own size in pixels. By default 72."),
  colorspace: text()
    .optional()
    .describe('`Gray`, or `sRGB` for colour. Any other is a warning. By default `sRGB`.'),
});

export const documentThumbs = defineRobot({
  name: '/document/thumbs',
  summary: 'Draws the pages of a PDF or an office file as images.',
  service: 'preview',
  takes: 'one',
  accepts: ['pdf', 'office', 'xls'],
  params,
  unsupported: {
    alpha: 'The paper is always white.',
    antialiasing: 'Edges are always smooth.',
    stack: 'Poppler draws every page.',
    turbo: 'One job draws all pages.',
  },
});
