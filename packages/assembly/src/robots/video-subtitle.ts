import { z } from 'zod';
import { defineRobot } from './definition.ts';
import { videoEncodingParams } from './ffmpeg-params.ts';
import { decimal, flag, text } from './params.ts';
import { color, POSITIONS } from './resize-params.ts';
import { videoSizeParams } from './video-params.ts';

function matching(pattern: RegExp, error: string): z.ZodType<string> {
  return text().pipe(z.string().regex(pattern, { error }));
}

/** Eight digits start with the transparency here, as in SubStation Alpha. It is read as `#aarrggbb`. */
function subtitleColor(fallback: string): z.ZodType<string> {
  return text()
    .transform((written) => (/^(none|transparent)$/i.test(written) ? '#ff000000' : written))
    .pipe(color() as z.ZodType<string, string>)
    .transform((hex) => (hex.length === 7 ? hex.replace('#', '#00') : hex))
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
      .describe('`external` adds a track that viewers turn on; `burned` draws into the picture.'),
    language: matching(/^([a-z]{2,3}(-[a-z\d]{2,8})?)?$/i, 'a language code such as "eng"')
      .optional()
      .describe("The track's language, as three letters."),
    name: matching(/^\P{Cc}{0,200}$/u, 'a name of up to 200 characters')
      .optional()
      .describe("The track's name in a player's menu."),
    keep_subtitles: flag()
      .default(false)
      .describe("Whether the video's own subtitle tracks stay beside an added one."),
    font: matching(/^[^,\p{Cc}]{1,100}$/u, 'one font, such as "Arial" or "Arial Bold"')
      .default('Arial')
      .describe('The font of burned text. The nearest installed one stands in for it.'),
    font_size: decimal(1, 288)
      .default(16)
      .describe('The height of a line, where the picture is 288 high.'),
    font_color: subtitleColor('#00ffffff').describe(
      'The colour of the text. Of eight digits, the first two are its transparency.',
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
  // They style transcripts with the time of each word.
  unsupported: ['style', 'highlight_color', 'max_words_per_caption'],
});
