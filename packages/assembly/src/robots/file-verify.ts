import { z } from 'zod';
import { FILE_TYPES } from '../file.ts';
import { defineRobot } from './definition.ts';
import { declineParams } from './file-filter.ts';
import { flag } from './params.ts';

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
      .regex(KIND_OR_MIME, { error })
      .default('pdf')
      .describe('A kind of file, such as `image`, or a MIME type, such as `image/png`.'),
    repair_pdf: flag().default(false).describe('Has no effect: a damaged PDF is declined.'),
    ...declineParams,
  }),
  unsupported: ['repair_pdf'],
});
