import { z } from 'zod';
import { defineRobot } from './definition.ts';

export const imageResize = defineRobot({ name: '/image/resize', summary: '', service: 'preview', takes: 'one', params: z.object({}) });
