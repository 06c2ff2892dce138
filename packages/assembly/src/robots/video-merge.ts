import { z } from 'zod';
import { defineRobot } from './definition.ts';
import { videoEncodingParams } from './ffmpeg-params.ts';
import { sortParams, transitionParams } from './join-params.ts';
import { decimal, flag } from './params.ts';
import { MAX_SECONDS, videoSizeParams } from './video-params.ts';

const MIN_SECONDS = 0.001;
const MAX_IMAGES_PER_SECOND = 240;
const MAX_IMAGE_DURATIONS = 100_000;

const rateError = `images a second up to ${MAX_IMAGES_PER_SECOND}, such as 10 or "1/5"`;
const urlError = 'an http or https URL';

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
      .min(1 / MAX_SECONDS, rateError)
      .max(MAX_IMAGES_PER_SECOND, rateError),
  );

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
      .describe('Images a second. `"1/5"` shows each for 5 seconds.'),
    image_durations: z
      .array(decimal(MIN_SECONDS, MAX_SECONDS))
      .max(MAX_IMAGE_DURATIONS)
      .default([])
      .describe('The seconds for which each image shows, in order. `framerate` times any others.'),
    duration: decimal(MIN_SECONDS, MAX_SECONDS)
      .optional()
      .describe(
        "In seconds. By default a slideshow has its audio's, and a video the longest input's.",
      ),
    audio_delay: decimal(0, MAX_SECONDS)
      .default(0)
      .describe('The second at which the audio inputs start.'),
    loop: flag().default(false).describe('Repeats the inputs that are shorter than the result.'),
    replace_audio: flag()
      .default(false)
      .describe("Leaves out the videos' own sound, which is otherwise mixed with the audio."),
    vstack: flag()
      .default(false)
      .describe('Shows the videos and images one above the other, and not one after the other.'),
    image_url: z
      .string(urlError)
      .regex(/^(https?:\/\/\S.*)?$/i, urlError)
      .optional()
      .describe('One more image, which comes after the others.'),
  }),
});
