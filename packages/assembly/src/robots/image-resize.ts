import { z } from 'zod';
import { words } from '../ffmpeg/words.ts';
import { color } from './color-params.ts';
import { defineRobot } from './definition.ts';
import { decimal, flag, integer, matching } from './params.ts';
import { corners, POSITIONS, resizeStrategy, side } from './resize-params.ts';
import { captions } from './text-params.ts';
import { watermarkParams } from './watermark-params.ts';

const FORMATS = ['jpg', 'jpeg', 'png', 'gif', 'webp', 'avif', 'tiff', 'tif'] as const;

/** These four lists are ImageMagick's names. The robot warns of a value that it can't honour. */
const ALPHA_MODES = [
  ...(['Activate', 'On', 'Set', 'Background', 'Transparent', 'Copy', 'Shape'] as const),
  ...(['Deactivate', 'Off', 'Opaque', 'Remove', 'Extract'] as const),
];
const TYPES = [
  ...(['Bilevel', 'Grayscale', 'GrayscaleAlpha', 'Palette', 'PaletteAlpha'] as const),
  ...(['TrueColor', 'TrueColorAlpha', 'ColorSeparation', 'ColorSeparationAlpha'] as const),
];
const COMPRESSIONS = [
  ...(['None', 'LZW', 'Zip', 'RLE', 'JPEG', 'Lossless'] as const),
  ...(['BZip', 'Fax', 'Group4', 'JPEG2000'] as const),
];
const COLORSPACES = words(`
  sRGB RGB Gray CMYK CMY HCL HCLp HSB HSI HSL HSV HWB Jzazbz Lab LCHab LCHuv LMS Log Luv OHTA OkLab
  OkLCH Rec601YCbCr Rec709YCbCr scRGB Transparent Undefined xyY XYZ YCbCr YCC YDbDr YIQ YPbPr YUV
`);

function lowerCased(value: unknown): unknown {
  return typeof value === 'string' ? value.toLowerCase() : value;
}

const rotationError = 'degrees from -360 to 360, true, false or "auto"';

const geometry = {
  width: side().optional().describe("The result's width in pixels. By default the source's."),
  height: side().optional().describe("The result's height in pixels. By default the source's."),
  resize_strategy: resizeStrategy()
    .default('fit')
    .describe('How a picture of another shape is brought to `width` and `height`.'),
  zoom: flag().default(true).describe('Whether a smaller picture is enlarged.'),
  gravity: z
    .enum([...POSITIONS, 'entropy', 'attention'])
    .default('center')
    .describe(
      'The part that `fillcrop` and `crop` keep: a place, the busiest (`entropy`) or the most striking (`attention`).',
    ),
  crop: corners()
    .optional()
    .describe('A rectangle to cut out. It overrides the size and the strategy.'),
  rotation: z
    .union([decimal(-360, 360), flag(), z.literal('auto')], { error: rotationError })
    .default(true)
    .describe(
      '`true` or `auto` follows the EXIF orientation, and a number then turns the picture clockwise by that many degrees. `false` leaves the pixels as stored.',
    ),
  trim_whitespace: flag()
    .default(false)
    .describe('Whether borders that have the colour of the top left pixel are cut.'),
  shave: matching(/^\d{1,5}(x\d{1,5})?$/, 'pixels as "10" or "10x20"')
    .optional()
    .describe('Pixels to cut from each side, and after an `x`, from the top and the bottom.'),
  frame: integer(1, 100_000)
    .optional()
    .describe('The one frame of an animation, or page of a TIFF, to use. By default all.'),
  correct_gamma: flag()
    .default(false)
    .describe(
      'Whether to scale in linear light, which keeps fine detail as bright as it was, and is slower.',
    ),
};

const region = z.object({
  x: integer(0, 25_000).describe('The left edge of the box around the ellipse.'),
  y: integer(0, 25_000).describe('The top edge of the box.'),
  width: side().describe('The width of the box.'),
  height: side().describe('The height of the box.'),
});

const effects = {
  background: color()
    .default('#ffffff')
    .describe(
      'Fills padding, the corners of a rotation, and transparent parts. `none` keeps transparency.',
    ),
  flatten: flag()
    .default(true)
    .describe(
      '`false` keeps transparent parts, but still pads with `background`. Animations and GIFs keep them unless `frame` is set.',
    ),
  transparent: color().optional().describe('A colour to make transparent. It turns `flatten` off.'),
  blur: matching(
    /^\d{1,4}(\.\d+)?x(\d{1,2}(\.\d+)?|100)$/,
    '"{radius}x{sigma}", with a sigma up to 100',
  )
    .optional()
    .describe(
      'A Gaussian blur, such as `0x3`. The sigma is its strength in pixels, and the radius follows from it.',
    ),
  blur_regions: z
    .array(region)
    .max(100)
    .optional()
    .describe(
      'Ellipses to blur in place of the whole picture, in pixels of the upright source. The sigma is that of `blur`, or 20.',
    ),
  brightness: decimal(0, 100).default(1).describe('A factor for the lightness.'),
  saturation: decimal(0, 100).default(1).describe('A factor for the saturation.'),
  hue: decimal(0, 200).default(100).describe('100 changes nothing, and 0 or 200 is half a turn.'),
  contrast: decimal(0, 2).default(1).describe('A factor for the contrast.'),
  sepia: integer(0, 99).optional().describe('The strength of a sepia tone, in percent.'),
  negate: flag().default(false).describe('Whether the colours are inverted.'),
  monochrome: flag().default(false).describe('Whether the result is only black and white.'),
  clut: flag()
    .default(false)
    .describe('Whether to map each channel through the gradient in the input used `as: "clut"`.'),
  text: captions().optional().describe('One piece of text to write on the result, or a list.'),
  ...watermarkParams,
  watermark_repeat_x: flag().default(false).describe('Whether the watermark repeats across.'),
  watermark_repeat_y: flag().default(false).describe('Whether the watermark repeats down.'),
};

const output = {
  format: z
    .preprocess(lowerCased, z.enum(FORMATS))
    .optional()
    .describe("The result's format. By default the source's."),
  quality: integer(1, 100).default(92).describe('The quality of a JPEG, WebP or AVIF.'),
  strip: flag()
    .default(false)
    .describe(
      'Whether EXIF, IPTC and XMP tags are left out. Without it a photo keeps its location.',
    ),
  progressive: flag().default(false).describe('Whether a JPEG, PNG or GIF is interlaced.'),
  adaptive_filtering: flag()
    .default(false)
    .describe('Whether a PNG is filtered, which makes a photograph smaller, more slowly.'),
  density: matching(/^[1-9]\d{0,3}(x\d{1,4})?$/, 'dots to the inch, from "1" to "9999"')
    .optional()
    .describe(
      'The resolution to record. An SVG is measured at it, in place of 72. Of `"300x200"` the first number counts.',
    ),
  colorspace: z
    .enum(COLORSPACES)
    .meta({ title: "one of ImageMagick's colour spaces" })
    .optional()
    .describe('`sRGB`, `Gray`, or in JPEG and TIFF `CMYK`. By default `sRGB`.'),
  type: z
    .enum(TYPES)
    .optional()
    .describe(
      'How colours are stored. `Palette` is for PNG, `ColorSeparation` is CMYK, and a name that ends in `Alpha` keeps transparency.',
    ),
  alpha: z
    .enum(ALPHA_MODES)
    .optional()
    .describe(
      '`On`, `Activate`, `Set`, `Background` and `Transparent` keep the alpha channel. `Off`, `Deactivate` and `Opaque` drop it. `Remove` flattens. `Extract` gives it as a grey picture.',
    ),
  compress: z
    .enum(COMPRESSIONS)
    .optional()
    .describe(
      'A TIFF takes `None`, `LZW`, `Zip`, `RLE` and `JPEG`. `Lossless` applies to WebP too. By default `LZW`.',
    ),
};

export const imageResize = defineRobot({
  name: '/image/resize',
  summary: 'Scales, crops, turns, recolours and converts images, and adds watermarks and text.',
  service: 'preview',
  takes: 'one',
  accepts: ['image'],
  helperRoles: ['watermark', 'clut'],
  params: z.object({ ...geometry, ...effects, ...output }),
  unsupported: {
    clip: 'Clipping paths are not applied.',
    preclip_alpha: 'It goes with `clip`.',
  },
  validationError: 'IMAGE_RESIZE_VALIDATION',
});
