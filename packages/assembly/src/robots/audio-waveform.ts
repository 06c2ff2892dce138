import { z } from 'zod';
import { defineRobot } from './definition.ts';

export const audioWaveform = defineRobot({ name: '/audio/waveform', summary: '', service: 'preview', takes: 'one', params: z.object({}) });
