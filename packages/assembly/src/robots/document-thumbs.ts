import { z } from 'zod';
import { defineRobot } from './definition.ts';
import { flag, integer, text } from './params.ts';
import { color, resizeStrategy } from './resize-params.ts';

const MAX_PAGE = 1_000_000;
const MAX_DENSITY = 2400;

function pageRange(): z.ZodType<{ first: number; last: number }> {
  const error = 'a range of pages such as "1-20"';
  return text()
    .pipe(z.string().regex(/^[1-9]\d{0,5}(-[1-9]\d{0,5})?$/, { error }))
    .transform((range) => {
      const [first = 1, last = first] = range.split('-').map(Number);
      return { first, last };
    })
    .refine(({ first, last }) => first <= last, { error });
}

function density(): z.ZodType<{ x: number; y: number }> {
  const error = `dots per inch from 1 to ${MAX_DENSITY}, such as "150" or "150x300"`;
  return text()
    .pipe(z.string().regex(/^[1-9]\d{0,3}(x[1-9]\d{0,3})?$/, { error }))
    .transform((value) => {
      const [x = 1, y = x] = value.split('x').map(Number);
      return { x, y };
    })
    .refine(({ x, y }) => Math.max(x, y) <= MAX_DENSITY, { error });
}

const honoured = {
  page: integer(1, MAX_PAGE).optional().describe('The one page to draw, from 1. By default, all.'),
  page_range: pageRange().optional().describe('The pages to draw. It stops at the last page.'),
  format: z
    .enum(['png', 'jpg', 'jpeg', 'gif'])
    .default('png')
    .describe('The format of the images. `gif` makes one animation of all pages.'),
  delay: integer(0, 65_535)
    .default(100)
    .describe('How long a GIF shows each page, in hundredths of a second.'),
  width: integer(1, 5000).optional().describe("The width in pixels. By default, the page's."),
  height: integer(1, 5000).optional().describe("The height in pixels. By default, the page's."),
  resize_strategy: resizeStrategy()
    .default('pad')
    .describe('How a page of another shape is brought to `width` and `height`.'),
  background: color().default('#ffffff').describe('The colour around a padded page.'),
  trim_whitespace: flag().default(true).describe("Whether a page's empty margins are cut off."),
  pdf_use_cropbox: flag()
    .default(true)
    .describe('Whether to draw the part that viewers show, and not the whole sheet.'),
  density: density()
    .optional()
    .describe("The dots per inch that give a page's own size in pixels. By default, 72."),
  colorspace: text().optional().describe('`Gray`, or `sRGB` for colour, which is the default.'),
};

const unsupported = {
  alpha: text().optional().describe('Whether the paper is transparent. It is always white.'),
  antialiasing: flag().optional().describe('Whether edges are smoothed. They always are.'),
  stack: text().optional().describe('The renderer. It is always Poppler.'),
  turbo: flag().optional().describe('Whether pages are spread over machines. One job draws all.'),
};

export const documentThumbs = defineRobot({
  name: '/document/thumbs',
  summary: 'Draws the pages of a PDF or an office file as images.',
  service: 'preview',
  takes: 'one',
  accepts: ['pdf', 'office', 'xls'],
  params: z.object({ ...honoured, ...unsupported }),
  unsupported: Object.keys(unsupported),
});
