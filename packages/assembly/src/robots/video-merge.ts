import { z } from 'zod';
import { defineRobot } from './definition.ts';
import { WEEK_SECONDS } from './durations.ts';
import { videoEncodingParams } from './ffmpeg-params.ts';
import { sortParams, transitionParams } from './join-params.ts';
import { decimal, flag, imageUrl } from './params.ts';
import { videoSizeParams } from './video-params.ts';

const MIN_SECONDS = 0.001;
const MAX_IMAGES_PER_SECOND = 240;
const MAX_IMAGE_DURATIONS = 100_000;

const rateError = `images a second up to ${MAX_IMAGES_PER_SECOND}, such as 10 or "1/5"`;

function readFraction(written: number | string): number {
  const [num = NaN, den = 1] = String(written).split('/').map(Number);
  return num / den;
}

const framerate = z
  .union([z.number(), z.string()], rateError)
  .transform(readFraction)
  .pipe(
    z
      .number(rateError)
      .min(1 / WEEK_SECONDS, rateError)
      .max(MAX_IMAGES_PER_SECOND, rateError),
  )
  .meta({ title: rateError });

export const videoMerge = defineRobot({
  name: '/video/merge',
  summary: 'Makes a video of images, videos and sounds: a slideshow, a dub or a stack.',
  service: 'encode',
  takes: 'many',
  accepts: ['video', 'audio', 'image'],
  params: z.object({
    ...videoEncodingParams,
    ...videoSizeParams,
    ...sortParams,
    ...transitionParams,
    framerate: framerate
      .prefault('1/5')
      .describe('`"1/5"` shows each image for 5 seconds. It isn\'t the frame rate of the result.'),
    image_durations: z
      .array(decimal(MIN_SECONDS, WEEK_SECONDS))
      .max(MAX_IMAGE_DURATIONS)
      .default([])
      .describe('The seconds for which each image shows, in order. `framerate` times any others.'),
    duration: decimal(MIN_SECONDS, WEEK_SECONDS)
      .optional()
      .describe('The length in seconds, without the rolls. By default that of the inputs.'),
    audio_delay: decimal(0, WEEK_SECONDS)
      .default(0)
      .describe('The second at which the audio inputs start.'),
    loop: flag()
      .default(false)
      .describe(
        'Repeats pictures and audio that end too soon. Otherwise the last frame stays, and silence follows the audio.',
      ),
    replace_audio: flag()
      .default(false)
      .describe(
        "Leaves out the videos' own sound. Otherwise it is mixed with the audio, and a limiter turns down what would clip.",
      ),
    vstack: flag()
      .default(false)
      .describe(
        'Shows up to 16 pictures one above the other, each scaled to the width of the first. The size parameters then apply to the stack.',
      ),
    image_url: imageUrl()
      .optional()
      .describe('One more image, of up to 32 MiB, which comes after the others.'),
  }),
});
