import { z } from 'zod';
import { color } from './color-params.ts';
import { defineRobot } from './definition.ts';
import { WEEK_SECONDS } from './durations.ts';
import { videoEncodingParams } from './ffmpeg-params.ts';
import { decimal, flag, integer } from './params.ts';
import { percentage, side } from './resize-params.ts';
import { videoPictureParams } from './video-params.ts';

const MAX_THUMBS = 999;

/** Software decoders of video. Others would reach for a device, or draw a document. */
const DECODERS = [
  ...['h264', 'hevc', 'vp8', 'vp9', 'libvpx', 'libvpx-vp9', 'libdav1d', 'libaom-av1', 'theora'],
  ...['mpeg1video', 'mpeg2video', 'mpeg4', 'msmpeg4', 'h263', 'flv', 'wmv2', 'wmv3', 'vc1'],
  ...['prores', 'dnxhd', 'dvvideo', 'mjpeg', 'qtrle', 'ffv1', 'hap', 'cfhd', 'png', 'gif'],
] as const;

function readClock(value: unknown): unknown {
  if (typeof value !== 'string' || !/^\d+(:[0-5]?\d){1,2}(\.\d+)?$/.test(value)) return value;
  return value.split(':').reduce((seconds, part) => seconds * 60 + Number(part), 0);
}

function offset(): z.ZodType<number | string> {
  const error = 'seconds, a time such as "01:30" or a percentage such as "50%"';
  return z.preprocess(
    readClock,
    z.union([decimal(-WEEK_SECONDS, WEEK_SECONDS), percentage(error)], { error }),
  );
}

export const videoThumbs = defineRobot({
  name: '/video/thumbs',
  summary: 'Takes frames of a video as images.',
  service: 'encode',
  takes: 'one',
  accepts: ['video'],
  params: z.object({
    count: integer(1, MAX_THUMBS)
      .default(8)
      .describe('How many frames to take, evenly spaced: 3 takes them at 25%, 50% and 75%.'),
    offsets: z
      .array(offset())
      .max(MAX_THUMBS, `at most ${MAX_THUMBS} offsets`)
      .meta({ title: `a list of up to ${MAX_THUMBS} moments` })
      .default([])
      .describe(
        'Where to take frames, in place of `count`: seconds, times such as `"01:30"` or shares such as `"50%"`. Those outside the video are skipped.',
      ),
    smart: flag()
      .default(false)
      .describe(
        'Takes the frame that shows most from each of `count` stretches, so no blank one or fade.',
      ),
    smart_max_candidates: integer(2, 100)
      .default(20)
      .describe('How many evenly spaced frames `smart` chooses from.'),
    format: z.enum(['jpeg', 'jpg', 'png']).default('jpeg').describe('The format of the images.'),
    width: side().optional().describe("In pixels. By default the video's."),
    height: side().optional().describe("In pixels. By default the video's."),
    resize_strategy: videoPictureParams.resize_strategy,
    background: color()
      .default('#000000')
      .describe('The colour of the padding. In a PNG it may be transparent.'),
    rotate: videoPictureParams.rotate,
    input_codec: z
      .enum(DECODERS)
      .optional()
      .describe(
        "The decoder. `libvpx-vp9` and `libvpx` read the transparency of a WebM. By default the file's.",
      ),
    ffmpeg: videoEncodingParams.ffmpeg.describe(
      'Options about the picture, such as `vf` and `q:v`, where 2 is best and 31 smallest. Others give a warning.',
    ),
  }),
});
