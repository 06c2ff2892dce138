import { z } from 'zod';
import { defineRobot } from './definition.ts';

export const imageOptimize = defineRobot({ name: '/image/optimize', summary: '', service: 'preview', takes: 'one', params: z.object({}) });
