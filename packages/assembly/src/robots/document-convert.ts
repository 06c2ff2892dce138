import { z } from 'zod';
import { defineRobot } from './definition.ts';

export const documentConvert = defineRobot({ name: '/document/convert', summary: '', service: 'preview', takes: 'one', params: z.object({}) });
