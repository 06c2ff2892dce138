import { z } from 'zod';
import { defineRobot } from './definition.ts';
import { YEAR_SECONDS } from './durations.ts';
import { videoEncodingParams } from './ffmpeg-params.ts';
import { integer, matching, text } from './params.ts';
import { videoPictureParams, videoWatermarkParams } from './video-params.ts';

const MAX_VARIANTS = 50;
const MAX_NAME_CHARACTERS = 100;

const variant = z.object({
  ...videoEncodingParams,
  preset: videoEncodingParams.preset.describe(
    'The size and the bitrates. Its codecs must be H.264 and AAC.',
  ),
  ...videoPictureParams,
  ...videoWatermarkParams,
});
export type VariantParams = z.output<typeof variant>;

const variants = z
  .record(z.string(), variant)
  .refine((named) => {
    const { length } = Object.keys(named);
    return length >= 1 && length <= MAX_VARIANTS;
  }, `1 to ${MAX_VARIANTS} variants`)
  .refine(
    (named) => Object.keys(named).every((name) => name && name.length <= MAX_NAME_CHARACTERS),
    `variants with names of 1 to ${MAX_NAME_CHARACTERS} characters`,
  )
  .meta({ title: `an object of 1 to ${MAX_VARIANTS} variants` });

const parameterName = 'the name of a query parameter other than sig, exp, auth_key and input';

export const videoOndemand = defineRobot({
  name: '/video/ondemand',
  summary: 'Makes the HLS playlist or segment that a player asks for, and nothing else.',
  service: 'vod',
  takes: 'one',
  helperRoles: ['watermark'],
  accepts: ['video'],
  params: z.object({
    variants: variants.describe(
      'What a player may choose from, by name, in the order of the master playlist.',
    ),
    enabled_variants: z
      .union([text(), z.array(text()).max(MAX_VARIANTS)])
      .optional()
      .describe('The variants to list and to make, as a list or with commas. By default all.'),
    segment_duration: integer(1, 60)
      .default(6)
      .describe(
        'The length of a segment, in seconds. A tail of under half a second joins the segment before it.',
      ),
    sign_urls_for: integer(0, YEAR_SECONDS)
      .default(0)
      .describe("For how many seconds the playlists' links are valid. 0 leaves them unsigned."),
    asset: text()
      .optional()
      .describe(
        'What to make: `{variant}/playlist.m3u8` or `{variant}/seg__{n}.ts`. By default the field that `asset_param_name` names.',
      ),
    asset_param_name: matching(/^(?!(sig|exp|auth_key|input)$).{1,100}$/, parameterName)
      .default('asset')
      .describe('The query parameter that names the asset.'),
    prefetch_segments: integer(0, 10)
      .default(0)
      .describe('How many segments after a requested one to encode ahead, at low priority.'),
  }),
  entryParams: { variants: [...Object.keys(variant.shape), 'ffmpeg_stack'] },
});
