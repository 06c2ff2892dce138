import { z } from 'zod';
import { defineRobot } from './definition.ts';

export const documentThumbs = defineRobot({ name: '/document/thumbs', summary: '', service: 'preview', takes: 'one', params: z.object({}) });
