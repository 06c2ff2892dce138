import { z } from 'zod';
import { defineRobot } from './definition.ts';
import { flag } from './params.ts';

export const imageOptimize = defineRobot({
  name: '/image/optimize',
  summary: 'Makes JPEG, PNG, GIF, WebP and SVG files smaller while they look the same.',
  service: 'preview',
  takes: 'one',
  accepts: ['image'],
  params: z.object({
    priority: z
      .enum(['compression-ratio', 'conversion-speed'])
      .default('compression-ratio')
      .describe('Whether to favour size or speed.'),
    progressive: flag()
      .default(false)
      .describe('Whether a JPEG, PNG or GIF is interlaced, if it still gets smaller.'),
    preserve_meta_data: flag()
      .default(true)
      .describe(
        '`false` drops EXIF, IPTC and XMP tags and turns the pixels upright. The colour profile always stays.',
      ),
    fix_breaking_images: flag()
      .default(true)
      .describe(
        'Whether a damaged image gives what can be read of it, if that is smaller, in place of an error.',
      ),
    lossy: flag().default(false).describe('Whether a PNG may be reduced to 256 colours.'),
  }),
});
