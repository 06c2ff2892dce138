import { z } from 'zod';
import { defineRobot } from './definition.ts';
import { audioEncodingParams } from './ffmpeg-params.ts';
import { flag } from './params.ts';

export const audioArtwork = defineRobot({
  name: '/audio/artwork',
  summary: 'Takes the cover out of an audio file or an MP4, or puts one in.',
  service: 'encode',
  takes: 'one',
  helperRoles: ['image'],
  accepts: ['audio', 'video'],
  params: z.object({
    ...audioEncodingParams,
    method: z
      .enum(['extract', 'insert'])
      .default('extract')
      .describe(
        '`extract` gives the cover. `insert` makes the input that is used `as: "image"` the cover.',
      ),
    change_format_if_necessary: flag()
      .default(false)
      .describe('With `insert`, converts a file to MP3 if its own format takes no cover.'),
  }),
});
