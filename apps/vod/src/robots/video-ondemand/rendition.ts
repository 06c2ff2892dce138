import type { VariantParams } from '@millrace/assembly';
import {
  MediaError,
  PieceGrid,
  planPicture,
  outputRateOf,
  perSecond,
  type FrameRate,
  type MediaLimits,
  type PicturePlan,
  type Timeline,
  type VideoTrack,
} from '@millrace/media';
import { ceilingOf } from './bandwidth.ts';
import { segmentEncodingOf, type SegmentEncoding } from './encoding.ts';
import { levelFor, type H264Stream } from './h264.ts';

/** Slow motion is stored at several times this, which few devices can decode as it comes. */
const MAX_FRAME_RATE = 60;
/** A header may state any duration, and a playlist is built in memory. */
const MAX_SEGMENTS = 100_000;

/** What is known of the video from its cached probe. */
export interface Video {
  track: VideoTrack;
  timeline: Timeline;
}

/** One variant of one video. Its playlists and its segments all follow from this, so they agree. */
export interface Rendition {
  name: string;
  params: VariantParams;
  encoding: SegmentEncoding;
  picture: PicturePlan;
  stream: H264Stream;
  timeline: Timeline;
  grid: PieceGrid;
  frameRate: number;
  segmentSeconds: number;
  hasSound: boolean;
}

export function planRendition(
  [name, params]: readonly [string, VariantParams],
  { track, timeline }: Video,
  segmentSeconds: number,
  limits: MediaLimits,
): Rendition {
  const encoding = segmentEncodingOf(name, params);
  const picture = planPicture(track, params, encoding.video, limits);
  const rate = outputRateOf(encoding.video, playable(timeline.rate));
  const grid = new PieceGrid(rate, timeline.duration, segmentSeconds);
  if (grid.count > MAX_SEGMENTS) throw new MediaError(`it has over ${MAX_SEGMENTS} segments`);
  const frameRate = perSecond(rate);
  const ceiling = ceilingOf(encoding, picture.canvas);
  const level = levelFor(picture.canvas, frameRate, ceiling, levelAskedFor(encoding));
  return {
    name,
    params,
    encoding,
    picture,
    stream: { profile: encoding.profile, level, ceiling },
    timeline,
    grid,
    frameRate,
    segmentSeconds,
    hasSound: encoding.audio !== null && timeline.audio !== null,
  };
}

/** Keeps every second, third or fourth frame of a video that is too fast. */
function playable(rate: FrameRate): FrameRate {
  return { ...rate, seconds: rate.seconds * Math.ceil(perSecond(rate) / MAX_FRAME_RATE) };
}

/** ffmpeg takes both 3.1 and 31. */
function levelAskedFor({ options }: SegmentEncoding): number {
  const level = Number(options.get('level')) || 0;
  return level < 10 ? Math.round(level * 10) : level;
}
