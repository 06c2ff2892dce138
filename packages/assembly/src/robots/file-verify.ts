import { z } from 'zod';
import { FILE_TYPES } from '../file-types.ts';
import { declineParams } from './decline-params.ts';
import { defineRobot } from './definition.ts';

const KIND_OR_MIME = new RegExp(`^(${FILE_TYPES.join('|')}|[a-z]+/([\\w.+-]+|\\*))$`);
const error = `one of ${FILE_TYPES.join(', ')}, or a MIME type such as image/png`;

export const fileVerify = defineRobot({
  name: '/file/verify',
  summary: 'Passes on the files that are of a given type and undamaged.',
  service: 'filter',
  takes: 'one',
  params: z.object({
    verify_to_be: z
      .string({ error })
      .toLowerCase()
      .refine((kind) => KIND_OR_MIME.test(kind), { error })
      .meta({ title: error })
      .default('pdf')
      .describe('What the content must be. A MIME type may end in a star, as `text/*` does.'),
    ...declineParams,
  }),
  unsupported: {
    repair_pdf: 'A damaged PDF is declined.',
  },
});
