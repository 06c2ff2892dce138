import { z } from 'zod';
import { color } from './color-params.ts';
import { fontName, integer, text } from './params.ts';
import { offset } from './resize-params.ts';

const MAX_CHARACTERS = 10_000;
const MAX_CAPTIONS = 100;

const textError = `text of at most ${MAX_CHARACTERS} characters`;

const caption = z.object({
  text: text()
    .refine((words) => words.length <= MAX_CHARACTERS, { error: textError })
    .meta({ title: textError })
    .describe('What to write. It is drawn as typed, and may have several lines.'),
  font: fontName('the name of a font, such as "Roboto" or "DejaVu-Sans-Bold"')
    .default('Arial')
    .describe(
      'An installed family, with a style if wanted. Roboto is bundled, and stands in for a missing one.',
    ),
  size: integer(1, 2000).default(12).describe('The font size, in pixels.'),
  rotate: integer(-360, 360).default(0).describe('Degrees to turn the text clockwise.'),
  color: color().default('#000000').describe('The colour of the letters.'),
  background_color: color().default('#00000000').describe('The colour of a box behind them.'),
  stroke_width: integer(0, 200).default(0).describe('The width of their outline, in pixels.'),
  stroke_color: color().default('#00000000').describe('The colour of their outline.'),
  align: z.enum(['center', 'left', 'right']).default('center').describe('The place across.'),
  valign: z.enum(['center', 'top', 'bottom']).default('center').describe('The place down.'),
  x_offset: offset().default(0).describe('Pixels to move the text to the right.'),
  y_offset: offset().default(0).describe('Pixels to move the text down.'),
});

type Caption = z.output<typeof caption>;

export function captions(): z.ZodType<Caption | Caption[]> {
  return z.union([caption, z.array(caption).max(MAX_CAPTIONS)]);
}
