import { z } from 'zod';
import { audioParams } from './audio-params.ts';
import { defineRobot } from './definition.ts';
import { fadeSeconds, sortParams } from './join-params.ts';
import { flag } from './params.ts';

export const audioConcat = defineRobot({
  name: '/audio/concat',
  summary: 'Joins sounds end to end.',
  service: 'encode',
  takes: 'many',
  accepts: ['audio', 'video'],
  params: z.object({
    ...audioParams,
    ...sortParams,
    audio_fade_seconds: fadeSeconds()
      .default(1)
      .describe('How long a sound fades out before a join, and the next fades in after it.'),
    crossfade: flag()
      .default(false)
      .describe(
        'Lays the two fades over each other, which shortens the result. An `audio_fade_seconds` of 0 then means 1.',
      ),
  }),
});
