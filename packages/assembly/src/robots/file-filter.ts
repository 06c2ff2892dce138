import { z } from 'zod';
import { defineRobot } from './definition.ts';

export const fileFilter = defineRobot({ name: '/file/filter', summary: '', service: 'filter', takes: 'one', params: z.object({}) });
