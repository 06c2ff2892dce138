import { z } from 'zod';
import { audioParams } from './audio-params.ts';
import { defineRobot } from './definition.ts';

export const audioEncode = defineRobot({
  name: '/audio/encode',
  summary: 'Converts audio, or the sound of a video, to another format, bitrate or sample rate.',
  service: 'encode',
  takes: 'one',
  accepts: ['audio', 'video'],
  params: z.object(audioParams),
});
