import type { z } from 'zod';
import { flag, matching } from './params.ts';

/** Parameters that the robots which write playlists share. */

export function playlistName(): z.ZodType<string> {
  const error = 'a file name of up to 200 characters, without a folder';
  return matching(/^(?!\.\.?$)[^/\\\p{Cc}]{1,200}$/u, error);
}

export const closedCaptions = flag()
  .default(true)
  .describe('`false` tells HLS players not to look for closed captions inside the video.');
