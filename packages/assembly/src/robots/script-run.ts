import { z } from 'zod';
import { defineRobot } from './definition.ts';

export const scriptRun = defineRobot({ name: '/script/run', summary: '', service: 'filter', takes: 'one', params: z.object({}) });
