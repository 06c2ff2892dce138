/**
 * Added to every timestamp of a segment. From 0, ffmpeg would move each first segment by its own
 * decoding delay so as to write no negative time, and segments made apart would no longer agree.
 */
export const SEGMENT_CLOCK_START_SECONDS = 10;

/** Output options that put a segment on that clock, and leave the source's tags out of it. */
export const SEGMENT_ARGS = [
  ...['-map_metadata', '-1', '-map_chapters', '-1', '-avoid_negative_ts', 'disabled'],
  ...['-output_ts_offset', String(SEGMENT_CLOCK_START_SECONDS)],
];
