import { z } from 'zod';
import { defineRobot } from './definition.ts';
import { integer, text } from './params.ts';

const YEAR_SECONDS = 365 * 24 * 3600;
const NAME_ERROR = 'the name of an HTTP header';

export const fileServe = defineRobot({
  name: '/file/serve',
  summary: 'Picks the file that the CDN route answers with.',
  service: 'transfer',
  takes: 'one',
  serves: true,
  params: z.object({
    headers: z
      .record(
        z.string().regex(/^[\w!#$%&'*+.^`|~-]+$/, NAME_ERROR),
        z.union([text(), z.boolean()], 'text').nullish(),
      )
      .default({})
      .describe('Laid over the default headers. An empty one is left out.'),
    cache_duration: integer(0, 10 * YEAR_SECONDS)
      .optional()
      .describe('Seconds that the reply may be cached, here and downstream.'),
    download_name: text().optional().describe('Has browsers save the file under this name.'),
  }),
});
