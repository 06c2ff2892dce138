import { z } from 'zod';
import { defineRobot } from './definition.ts';
import { HOUR_SECONDS } from './durations.ts';
import { videoEncodingParams } from './ffmpeg-params.ts';
import { decimal, flag, integer, text } from './params.ts';
import { videoPictureParams, videoWatermarkParams } from './video-params.ts';

const NO_TEXT = 'The robot draws no text of its own: use the `drawtext` filter in `ffmpeg`.';

export const videoEncode = defineRobot({
  name: '/video/encode',
  summary: 'Encodes, resizes and watermarks videos and animations.',
  service: 'encode',
  takes: 'one',
  helperRoles: ['watermark'],
  accepts: ['video', 'image'],
  deferred: ['segment_name'],
  unsupported: { font_size: NO_TEXT, font_color: NO_TEXT, text_background_color: NO_TEXT },
  validationError: 'VIDEO_ENCODE_VALIDATION',
  params: z.object({
    ...videoEncodingParams,
    ...videoPictureParams,
    ...videoWatermarkParams,
    hint: flag().default(false).describe('Adds hint tracks to an MP4, for RTP streaming servers.'),
    turbo: flag()
      .default(false)
      .describe('Cuts the encode into chunks, which all workers take in parallel.'),
    chunk_duration: integer(1, HOUR_SECONDS)
      .optional()
      .describe(
        'The seconds in a chunk of `turbo`. By default a sixteenth of the video, from 10 to 60.',
      ),
    segment: flag().default(false).describe('Puts out MPEG-TS segments for HLS, not one file.'),
    segment_duration: integer(1, HOUR_SECONDS)
      .default(10)
      .describe('The seconds in a segment. A keyframe is put at each cut.'),
    segment_prefix: text()
      .default('')
      .describe(
        "What a segment's number follows in its name, as in `{prefix}0.ts`. By default the input's base name.",
      ),
    segment_name: text()
      .default('')
      .describe(
        "A segment's name. It may hold `${segment_prefix}`, `${segment_number}` and `${segment_id}`; without either of the last two, the number is added.",
      ),
    segment_time_delta: decimal(0, HOUR_SECONDS)
      .default(0)
      .describe('How many seconds before its time a keyframe may start a segment.'),
  }),
});
