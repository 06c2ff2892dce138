import { z } from 'zod';
import { defineRobot } from './definition.ts';
import { videoEncodingParams } from './ffmpeg-params.ts';
import { fadeSeconds, sortParams, transitionParams } from './join-params.ts';
import { flag } from './params.ts';
import { videoSizeParams } from './video-params.ts';

export const videoConcat = defineRobot({
  name: '/video/concat',
  summary: 'Joins videos end to end, whatever their sizes, rates and streams.',
  service: 'encode',
  takes: 'many',
  accepts: ['video', 'image'],
  validationError: 'VIDEO_CONCAT_VALIDATION',
  params: z.object({
    ...videoEncodingParams,
    ...videoSizeParams,
    ...sortParams,
    ...transitionParams,
    video_fade_seconds: fadeSeconds()
      .default(1)
      .describe(
        'Without a `transition`: how long the picture fades out before a join, and in after it. 0 is a cut.',
      ),
    audio_fade_seconds: fadeSeconds().default(1).describe('The same for the sound.'),
    chapter_markers: flag()
      .default(false)
      .describe(
        'Makes each input a chapter, with its basename as the title. MP4, MOV, Matroska, WebM and MP3 hold chapters.',
      ),
  }),
});
