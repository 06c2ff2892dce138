import { z } from 'zod';
import { defineRobot } from './definition.ts';
import { integer, matching } from './params.ts';
import { closedCaptions, playlistName } from './playlist-params.ts';

const MAX_BANDWIDTH = 10_000_000_000;

/** Empty text leaves it to be found. */
function attribute(pattern: RegExp, error: string): z.ZodType<string> {
  return matching(new RegExp(`^$|${pattern.source}`, pattern.flags), error).default('');
}

export const mediaPlaylist = defineRobot({
  name: '/media/playlist',
  summary: 'Lists segments in an HLS playlist, or such playlists in a master playlist.',
  service: 'encode',
  takes: 'many',
  params: z.object({
    name: playlistName().default('playlist.m3u8').describe("The playlist's file name."),
    relative_to: attribute(/^\P{Cc}{1,2000}$/u, 'the start of a URL, such as "360p/"').describe(
      "What precedes a file's name in its link: `./`, a folder or a URL.",
    ),
    protocol: z
      .enum(['http', 'https'])
      .default('http')
      .describe(
        "Whether a link is a file's `url` or its `ssl_url`. It also completes a `relative_to` that starts with `//`.",
      ),
    bandwidth: z
      .union([z.literal('auto'), integer(1, MAX_BANDWIDTH)], '"auto" or bits a second')
      .default('auto')
      .describe("The stream's peak in bits a second, for a master playlist to state."),
    resolution: attribute(/^\d{1,5} ?[x×] ?\d{1,5}$/i, 'a size such as "640x360"').describe(
      "The stream's size, for a master playlist to state. By default measured.",
    ),
    codecs: attribute(/^[\w.+, -]{1,200}$/, 'codecs such as "avc1.42001e,mp4a.40.2"').describe(
      "The stream's codecs, for a master playlist to state. By default measured.",
    ),
    meta_name: attribute(/^.{1,200}$/, 'a name of up to 200 characters').describe(
      "The stream's `NAME` in a master playlist.",
    ),
    closed_captions: closedCaptions,
  }),
});
