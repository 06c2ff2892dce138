import { z } from 'zod';
import { color } from './color-params.ts';
import { defineRobot } from './definition.ts';
import { videoEncodingParams } from './ffmpeg-params.ts';
import { decimal, flag, matching, text } from './params.ts';
import { POSITIONS } from './resize-params.ts';
import { videoSizeParams } from './video-params.ts';

const TIMED_WORDS = 'It styles transcripts with the time of each word, which are not read.';

/** Eight digits start with the transparency here, as in SubStation Alpha. It is read as `#aarrggbb`. */
function subtitleColor(fallback: string): z.ZodType<string> {
  return text()
    .transform((written) => (/^(none|transparent)$/i.test(written) ? '#ff000000' : written))
    .pipe(color() as z.ZodType<string, string>)
    .transform((hex) => (hex.length === 7 ? hex.replace('#', '#00') : hex))
    .meta({ title: 'a colour' })
    .default(fallback);
}

export const videoSubtitle = defineRobot({
  name: '/video/subtitle',
  summary: 'Adds SRT or WebVTT subtitles to a video, as a track or drawn into the picture.',
  service: 'encode',
  takes: 'one',
  helperRoles: ['subtitles', 'subtitle'],
  accepts: ['video'],
  params: z.object({
    ...videoEncodingParams,
    ...videoSizeParams,
    subtitles_type: z
      .enum(['external', 'burned', 'burn'])
      .default('external')
      .describe(
        '`external` adds a track that viewers turn on. `burned` and `burn` draw into the picture.',
      ),
    language: matching(/^([a-z]{2,3}(-[a-z\d]{2,8})?)?$/i, 'a language code such as "eng"')
      .optional()
      .describe("The track's language. MP4 keeps only codes of three letters."),
    name: matching(/^\P{Cc}{0,200}$/u, 'a name of up to 200 characters')
      .optional()
      .describe("The track's name in a player's menu."),
    keep_subtitles: flag()
      .default(false)
      .describe(
        "Whether the video's own tracks stay beside an added one. Chain steps with it to add several languages.",
      ),
    font: matching(/^[^,\p{Cc}]{1,100}$/u, 'one font, such as "Arial" or "Arial Bold"')
      .default('Arial')
      .describe('An installed family, or else the nearest one. It may end in `Bold` or `Italic`.'),
    font_size: decimal(1, 288)
      .default(16)
      .describe('The height of a line, where the picture is 288 high.'),
    font_color: subtitleColor('#00ffffff').describe(
      'The colour of the text. Eight digits are `aarrggbb`, in which `00` is opaque and `ff` is clear.',
    ),
    bold: flag().default(false).describe('Whether the text is bold.'),
    italic: flag().default(false).describe('Whether the text is in italics.'),
    border_style: z
      .enum(['outline', 'box', 'shadow'])
      .default('outline')
      .describe('What sets the text off from the picture.'),
    border_color: subtitleColor('#40000000').describe(
      'The colour of the outline, box or shadow, written as `font_color` is.',
    ),
    outline_width: decimal(0, 10)
      .default(1)
      .describe('How far the outline, box or shadow reaches, in the unit of `font_size`.'),
    position: z.enum(POSITIONS).default('bottom').describe('Where the text stands.'),
  }),
  unsupported: {
    style: TIMED_WORDS,
    highlight_color: TIMED_WORDS,
    max_words_per_caption: TIMED_WORDS,
  },
});
