import {
  hdrTransferOf,
  MediaError,
  planPicture,
  readAvMeta,
  type ResizePlan,
} from '@millrace/media';
import type { RobotRun } from '@millrace/worker';
import { z } from 'zod';
import type { Params } from '../strategy.ts';

const videoSchema = z.object({
  width: z.number(),
  height: z.number(),
  duration: z.number().nullable(),
  colortransfer: z.string().nullable(),
});
type Video = z.infer<typeof videoSchema>;

export interface VideoPlan extends ResizePlan {
  /** Seconds, or 0 if that is unknown. */
  duration: number;
  /** From a decoded frame, which ffmpeg turns upright itself, to the `cut` in RGBA. */
  filters: string[];
}

export async function planVideo(run: RobotRun<Params>, zoom: boolean): Promise<VideoPlan> {
  const { width, height, resize_strategy } = run.params;
  const { duration, colortransfer, ...size } = await videoOf(run);
  const plan = planPicture(
    { ...size, hdrTransfer: hdrTransferOf(colortransfer) },
    { width, height, resize_strategy, zoom },
    { pixelFormat: 'rgba' },
    run.limits,
  );
  return { ...plan, duration: duration ?? 0, filters: plan.cutFilters };
}

/** The upload's own probe serves, unless it failed or the step before asked for no metadata. */
async function videoOf({ file, limits, signal }: RobotRun<Params>): Promise<Video> {
  const known = videoSchema.safeParse(file.meta).data;
  if (known) return known;
  const { meta } = await readAvMeta({ file, limits, signal }, file.mime ?? '', []);
  const probed = videoSchema.safeParse(meta).data;
  if (!probed) throw new MediaError('the file has no video');
  return probed;
}
