import { z } from 'zod';
import { defineRobot } from './definition.ts';

const error = 'JavaScript, as text';

export const scriptRun = defineRobot({
  name: '/script/run',
  summary: 'Runs JavaScript for each file and puts its value into `meta.result`.',
  service: 'filter',
  takes: 'one',
  params: z.object({
    script: z
      .string({ error })
      .trim()
      .min(1, { error })
      .describe(
        'Synchronous JavaScript, bare or inside `${...}`: an expression, or statements of which the last gives the value.',
      ),
  }),
  deferred: ['script'],
});
