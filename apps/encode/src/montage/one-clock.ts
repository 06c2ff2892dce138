import type { Source } from '@millrace/media';

/**
 * An output that discards the file's other stream. Of MPEG and Ogg, ffmpeg counts time from the
 * first of the streams that it reads, so picture and sound share a clock only if it reads both.
 */
export function onOneClock({ video, audio }: Source, other: 'V' | 'a'): string[] {
  return video && audio ? ['-map', `0:${other}:0`, '-c', 'copy', '-f', 'null', '-'] : [];
}
