import {
  perSecond,
  planPicture,
  prepareWatermark,
  type AvInput,
  type FrameRate,
  type VideoEncoding,
  type VideoTrack,
} from '@millrace/media';
import type { Job } from './job.ts';

/** Filters that treat each frame alone, and the inputs that they need after the source. */
export interface Picture {
  inputs: AvInput[];
  filters: string[];
}

/** `skipped` is the second of the source at which the frames' clock stands at 0. */
export async function preparePicture(
  job: Job,
  track: VideoTrack,
  target: VideoEncoding,
  skipped = 0,
): Promise<Picture> {
  const { params, limits } = job;
  const plan = planPicture(track, params, target, limits);
  const timed = { ...params, watermark_start_time: params.watermark_start_time - skipped };
  const mark = await prepareWatermark(job, timed, plan);
  if (!mark) return { inputs: [], filters: plan.filters };
  return { inputs: [mark.input], filters: [...plan.filters, mark.filter(1)] };
}

/**
 * Where the sound starts before the picture, the first frame is held for these seconds. They are a
 * whole number of frames, so that the source's frames fall on the result's.
 */
export function leadOf({ source, encoding }: Job, track: VideoTrack, rate: FrameRate): number {
  const frames = encoding.audio ? Math.round((track.start - source.start) * perSecond(rate)) : 0;
  return frames / perSecond(rate);
}
