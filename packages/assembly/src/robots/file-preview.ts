import { z } from 'zod';
import { defineRobot } from './definition.ts';

export const filePreview = defineRobot({ name: '/file/preview', summary: '', service: 'preview', takes: 'one', params: z.object({}) });
