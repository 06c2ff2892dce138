import { z } from 'zod';
import { audioParams } from './audio-params.ts';
import { defineRobot } from './definition.ts';
import { flag } from './params.ts';

export const audioMerge = defineRobot({
  name: '/audio/merge',
  summary: 'Mixes sounds, so that they play at the same time.',
  service: 'encode',
  takes: 'many',
  accepts: ['audio', 'video'],
  params: z.object({
    ...audioParams,
    duration: z
      .enum(['first', 'longest', 'shortest'])
      .default('longest')
      .describe('The input whose length the result has.'),
    loop: flag().default(false).describe('Repeats the inputs that are shorter than the result.'),
    volume: z
      .enum(['average', 'sum'])
      .default('average')
      .describe(
        '`average` divides each input by the number of inputs, also after some have ended. `sum` keeps their levels, and a limiter turns down what would clip.',
      ),
  }),
});
