import { z } from 'zod';
import { defineRobot } from './definition.ts';
import { HOUR_SECONDS } from './durations.ts';
import { decimal, flag } from './params.ts';
import { closedCaptions, playlistName } from './playlist-params.ts';

const AS_THEY_ARE = 'Renditions are packaged as they are: set it where they are encoded.';

export const videoAdaptive = defineRobot({
  name: '/video/adaptive',
  summary: 'Packages renditions of a video as HLS, MPEG-DASH or both.',
  service: 'encode',
  takes: 'many',
  accepts: ['video', 'audio'],
  params: z.object({
    technique: z
      .enum(['dash', 'hls', 'cmaf'])
      .default('dash')
      .describe('The kind of stream. `cmaf` is DASH and HLS over the same segments.'),
    playlist_name: playlistName()
      .optional()
      .describe(
        'The file that players open. By default `playlist.mpd`, or for `hls` `playlist.m3u8`.',
      ),
    hls_playlist_name: playlistName()
      .default('playlist.m3u8')
      .describe('With `cmaf`, the file that HLS players open.'),
    segment_duration: decimal(0.5, HOUR_SECONDS)
      .default(10)
      .describe('The seconds of a segment. It ends at the first keyframe after each multiple.'),
    closed_captions: closedCaptions,
    audio_group: flag()
      .default(false)
      .describe(
        "Makes audio files the tracks that HLS players offer, in place of the videos' sound.",
      ),
  }),
  unsupported: {
    preset: AS_THEY_ARE,
    width: AS_THEY_ARE,
    height: AS_THEY_ARE,
    ffmpeg: AS_THEY_ARE,
  },
});
