import { z } from 'zod';
import { defineRobot } from './definition.ts';
import { YEAR_SECONDS } from './durations.ts';
import { integer, text, textEntry } from './params.ts';

const NAME_ERROR = 'the name of an HTTP header';

export const fileServe = defineRobot({
  name: '/file/serve',
  summary: 'Picks the file that the CDN route answers with.',
  service: 'transfer',
  takes: 'one',
  serves: true,
  params: z.object({
    headers: z
      .record(z.string().regex(/^[\w!#$%&'*+.^`|~-]+$/, NAME_ERROR), textEntry)
      .default({})
      .describe('Laid over the default headers. An empty one is left out.'),
    cache_duration: integer(0, 10 * YEAR_SECONDS)
      .optional()
      .describe(
        'Seconds that the reply may be cached, here and downstream: its `max-age` and `s-maxage`. It wins over `headers`, and 0 turns caching off.',
      ),
    download_name: text().optional().describe('Has browsers save the file under this name.'),
  }),
});
