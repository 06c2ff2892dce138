import { z } from 'zod';
import { defineRobot } from './definition.ts';

export const fileDecompress = defineRobot({ name: '/file/decompress', summary: '', service: 'compress', takes: 'one', params: z.object({}) });
