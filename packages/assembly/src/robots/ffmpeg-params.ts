import { z } from 'zod';
import { OptionRefusal } from '../ffmpeg/filter-graph.ts';
import { admitOption, type FfmpegOptions } from '../ffmpeg/options.ts';
import { AUDIO_PRESET_NAMES, PRESET_NAMES, type PresetName } from '../ffmpeg/preset-names.ts';

const MAX_OPTIONS = 100;
/** As JSON. With its escapes, a graph of this length still fits into one argument of a command. */
const MAX_OPTION_CHARACTERS = 20_000;

function preset(
  names: readonly PresetName[],
  title: string,
  examples: string,
): z.ZodType<PresetName> {
  return z.preprocess(
    (value) => (typeof value === 'string' ? value.replaceAll('_', '-') : value),
    z.enum(names, { error: `a preset such as ${examples}` }).meta({ title }),
  );
}

/** Each option is judged under its own path, so one that holds a variable waits for its value. */
function admitAll(written: Record<string, unknown>, context: z.RefinementCtx): FfmpegOptions {
  const options = {};
  for (const [name, value] of Object.entries(written)) {
    try {
      if (JSON.stringify(value ?? null).length > MAX_OPTION_CHARACTERS) {
        throw new OptionRefusal(`at most ${MAX_OPTION_CHARACTERS} characters`);
      }
      Object.assign(options, admitOption(name, value));
    } catch (error) {
      if (!(error instanceof OptionRefusal)) throw error;
      context.addIssue({ code: 'custom', path: [name], message: error.message });
    }
  }
  return options;
}

const ffmpeg = z
  .record(z.string(), z.unknown())
  .refine((options) => Object.keys(options).length <= MAX_OPTIONS, `at most ${MAX_OPTIONS} options`)
  .transform(admitAll)
  .meta({ title: 'an object of options' })
  .optional()
  .describe(
    "ffmpeg's options without their dash, laid over the preset's. Null takes one away, and none may name a file or a URL.",
  );

/** How a robot that puts out audio is told to encode it. */
export const audioEncodingParams = {
  preset: preset(AUDIO_PRESET_NAMES, 'an audio preset', '"mp3", "aac", "opus" or "wav"')
    .optional()
    .describe('The format, codec and bitrate. `empty` leaves them to `ffmpeg`.'),
  ffmpeg,
};

/** How a robot that puts out video is told to encode it. */
export const videoEncodingParams = {
  preset: preset(
    PRESET_NAMES,
    'a video preset',
    '"web/mp4/720p", "hls/720p", "ipad-high" or "webm"',
  )
    .optional()
    .describe(
      'The format, codecs, size and bitrates. `empty` leaves them to `ffmpeg`. By default H.264 and AAC in MP4.',
    ),
  ffmpeg,
};

export type EncodingParams = z.output<z.ZodObject<typeof videoEncodingParams>>;
