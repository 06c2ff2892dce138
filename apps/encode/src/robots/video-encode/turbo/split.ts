import {
  MP4_FAMILY,
  outputRateOf,
  PieceGrid,
  probe,
  readTimeline,
  type Timeline,
} from '@millrace/media';
import type { Split } from '@millrace/worker';
import type { Job } from '../job.ts';
import { leadOf } from '../picture.ts';

/**
 * The picture is cut into pieces. The sound is one more part, and whole: it is quick to encode, and
 * so has no joins, whatever its codec and filters.
 */
export type Part =
  { kind: 'sound' } | { kind: 'picture'; piece: number; pieceSeconds: number; timeline: Timeline };

/** Their streams can be joined at a keyframe, and have one header for the same settings. */
const JOINABLE = /^(libx26[45]|libvpx|libvpx-vp9|libsvtav1|libaom-av1)$/;
const SEEKABLE = /^(mov|matroska|mpegts)/;
/** Options that count time or frames from the start, or that tie the streams together. */
const WHOLE_VIDEO_OPTIONS = [
  ...['filter:v', 'filter_complex', 'map', 'ss', 't', 'to', 'frames:v', 'shortest'],
  ...['force_key_frames', 'vsync', 'fps_mode'],
];

/** Each chunk costs a start of ffmpeg and the frames back to a keyframe. */
const USUAL_CHUNKS = { count: 16, minSeconds: 10, maxSeconds: 60 };
const MAX_CHUNKS = 500;

/** Null where one run is to do it all: with a warning, unless there is just nothing to share out. */
export async function splitJob(job: Job): Promise<Split | null> {
  const { source, encoding, file } = job;
  if (!source.video || !encoding.video) return null;
  const obstacle = obstacleIn(job, encoding.video.codec);
  if (obstacle) {
    job.warn(`${JSON.stringify(file.name)} is encoded without "turbo", since ${obstacle}.`);
    return null;
  }
  const own = await readTimeline(job, { ...(await probe(job)), audio: [] });
  const rate = outputRateOf(encoding.video, source.video.frameRate);
  const lead = leadOf(job, source.video, rate);
  const timeline = {
    ...own,
    rate,
    origin: own.origin - lead,
    duration: own.duration + lead,
    video: { ...own.video, start: lead, lastAt: own.video.lastAt + lead },
  };
  const pieceSeconds = chunkSeconds(job, timeline.duration);
  const { count } = new PieceGrid(rate, timeline.duration, pieceSeconds);
  if (count < 2) return null;
  const pictures = Array.from({ length: count }, (_, piece): Part => ({
    kind: 'picture',
    piece,
    pieceSeconds,
    timeline,
  }));
  return { parts: encoding.audio ? [{ kind: 'sound' }, ...pictures] : pictures };
}

function obstacleIn({ params, source, encoding: { muxer } }: Job, codec: string): string | null {
  const option = WHOLE_VIDEO_OPTIONS.find((name) => params.ffmpeg?.[name]);
  if (option) return `the ffmpeg option "${option}" is about the whole video`;
  if (codec === 'copy') return 'its video is only copied';
  if (!JOINABLE.test(codec)) return `chunks of the codec ${codec} can not be joined`;
  if (!MP4_FAMILY.has(muxer) && !/^(webm|matroska|mpegts)$/.test(muxer)) {
    return `chunks can not be joined in the format ${muxer}`;
  }
  return SEEKABLE.test(source.container) ? null : 'its format has no exact way to seek';
}

/** A chunk starts with a keyframe, so it is made to start where one is due anyway. */
function chunkSeconds({ params }: Job, duration: number): number {
  const { count, minSeconds, maxSeconds } = USUAL_CHUNKS;
  const usual = 2 * Math.round(Math.min(maxSeconds, Math.max(minSeconds, duration / count)) / 2);
  const seconds = Math.max(params.chunk_duration ?? usual, duration / MAX_CHUNKS);
  const unit = params.segment ? params.segment_duration : 1;
  return unit * Math.ceil(seconds / unit);
}
