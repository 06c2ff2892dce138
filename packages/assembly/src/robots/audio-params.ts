import type { z } from 'zod';
import { audioEncodingParams } from './ffmpeg-params.ts';
import { integer } from './params.ts';

/** How the robots that make audio are told to encode it. */
export const audioParams = {
  ...audioEncodingParams,
  preset: audioEncodingParams.preset.describe(
    'The format, codec and bitrate. By default `mp3`, or with `ffmpeg` options `empty`.',
  ),
  bitrate: integer(1000, 10_000_000)
    .optional()
    .describe("In bits a second. By default the preset's."),
  sample_rate: integer(1000, 384_000)
    .optional()
    .describe("In hertz. By default the preset's, or else the source's."),
};

export type AudioParams = z.output<z.ZodObject<typeof audioParams>>;
