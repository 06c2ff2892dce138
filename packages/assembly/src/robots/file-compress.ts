import { z } from 'zod';
import { defineRobot } from './definition.ts';

export const fileCompress = defineRobot({ name: '/file/compress', summary: '', service: 'compress', takes: 'one', params: z.object({}) });
