import { z } from 'zod';
import { defineRobot } from './definition.ts';

export const fileHash = defineRobot({ name: '/file/hash', summary: '', service: 'filter', takes: 'one', params: z.object({}) });
