import { z } from 'zod';
import { hexColor } from './color-params.ts';
import { defineRobot } from './definition.ts';
import { DAY_SECONDS } from './durations.ts';
import { decimal, flag, fontName, integer } from './params.ts';
import { resizeStrategy, side } from './resize-params.ts';

const STRATEGIES = [
  'artwork',
  'clip',
  'frame',
  'icon',
  'image',
  'page',
  'render',
  'waveform',
] as const;

const listError = `a list of 1 to ${STRATEGIES.length} strategies`;

const strategyList = z
  .array(z.enum(STRATEGIES), { error: listError })
  .min(1, { error: listError })
  .max(STRATEGIES.length, { error: listError })
  .meta({ title: 'a list of strategies' })
  .nullish();

const strategy = z.strictObject({
  audio: strategyList.describe('For audio. By default `artwork`, `waveform`, `icon`.'),
  video: strategyList.describe('For video. By default `artwork`, `frame`, `icon`.'),
  image: strategyList.describe('For images. By default `image`, `icon`.'),
  document: strategyList.describe(
    'For PDF, office files, EPUB, text, CSV and source code. By default `page`, `icon`.',
  ),
  webpage: strategyList.describe('For HTML. By default `render`, `icon`.'),
  archive: strategyList.describe('For zip, tar, 7z and the like. By default `icon`.'),
  unknown: strategyList.describe('For the rest. By default `icon`.'),
});

const params = z.object({
  format: z
    .enum(['png', 'jpg', 'jpeg', 'gif', 'webp', 'avif'])
    .default('png')
    .describe('The format of the preview.'),
  width: side().default(300).describe('The width of the preview, in pixels.'),
  height: side().default(200).describe('The height of the preview, in pixels.'),
  resize_strategy: resizeStrategy()
    .default('pad')
    .describe('How a picture of another shape is brought to `width` and `height`.'),
  zoom: flag().default(true).describe('Whether a picture smaller than the preview is enlarged.'),
  background: hexColor()
    .default('#ffffffff')
    .describe(
      'The colour around and behind a padded picture or an icon. A JPEG has no transparency, so there it is laid over white and shows behind every picture.',
    ),
  strategy: strategy
    .default({})
    .describe('For each category of file, the strategies to try in order until one works.'),
  icon_style: z
    .enum(['with-text', 'square'])
    .default('with-text')
    .describe('A page with a label below it, or a square tile with no label.'),
  icon_text_content: z
    .enum(['extension', 'none'])
    .default('extension')
    .describe('What the label says. `none` leaves its place empty, for text of your own.'),
  icon_text_color: hexColor().default('#a2a2a2').describe('The colour of the label.'),
  icon_text_font: fontName('the name of a font family')
    .default('Roboto')
    .describe(
      "The label's font, as installed where the preview service runs. Roboto is bundled, and stands in for any that isn't.",
    ),
  optimize: flag()
    .default(true)
    .describe('Whether to spend time on making the file smaller. A PNG keeps every pixel.'),
  optimize_priority: z
    .enum(['conversion-speed', 'compression-ratio'])
    .default('conversion-speed')
    .describe(
      '`compression-ratio` works harder for a slightly smaller file, which is slow for GIF and AVIF.',
    ),
  optimize_progressive: flag()
    .default(false)
    .describe('Whether an optimized PNG, JPEG or GIF is interlaced.'),
  artwork_center_color: hexColor()
    .optional()
    .describe(
      'With this or `artwork_outer_color`, a padded cover lies on a round gradient, and this is its centre. By default `background`.',
    ),
  artwork_outer_color: hexColor()
    .optional()
    .describe('The corners of that gradient. By default `background`.'),
  waveform_center_color: hexColor()
    .default('#000000ff')
    .describe("The waveform's gradient along its middle line."),
  waveform_outer_color: hexColor()
    .default('#000000ff')
    .describe("The waveform's gradient at its top and bottom."),
  waveform_width: integer(1, 5000).default(300).describe("The waveform's width, in pixels."),
  waveform_height: integer(1, 5000).default(100).describe("The waveform's height, in pixels."),
  clip_format: z
    .enum(['webp', 'gif', 'apng', 'avif'])
    .default('webp')
    .describe('The format of an animated clip. An `apng` is named `.png`.'),
  clip_offset: decimal(0, DAY_SECONDS)
    .default(1)
    .describe('Where in the video a clip starts, in seconds.'),
  clip_duration: decimal(0.01, DAY_SECONDS)
    .default(5)
    .describe('The length of a clip, in seconds.'),
  clip_framerate: integer(1, 60).default(5).describe("A clip's frames for each second."),
  clip_loop: flag().default(true).describe('Whether a clip repeats, or plays once.'),
});

export const filePreview = defineRobot({
  name: '/file/preview',
  summary:
    'Makes a thumbnail of any file: its picture, cover, waveform, frame or page, or an icon.',
  service: 'preview',
  takes: 'one',
  params,
  validationError: 'FILE_PREVIEW_VALIDATION',
});
