import { z } from 'zod';
import { defineRobot } from './definition.ts';

export const uploadHandle = defineRobot({
  name: '/upload/handle',
  summary: "Finds each upload's type and metadata.",
  service: 'transfer',
  takes: 'one',
  params: z.object({}),
});
