import { z } from 'zod';
import { defineRobot } from './definition.ts';

export const fileVerify = defineRobot({ name: '/file/verify', summary: '', service: 'filter', takes: 'one', params: z.object({}) });
