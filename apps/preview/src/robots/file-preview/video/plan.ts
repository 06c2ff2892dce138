import { MediaError, planResize, readAvMeta, type ResizePlan } from '@millrace/media';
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

/** PQ and HLG. */
const HDR_TRANSFERS = new Set(['smpte2084', 'arib-std-b67']);
/** In nits: the white of paper in HDR (ITU-R BT.2408), and the usual peak of its highlights. */
const HDR_WHITE = 203;
const HDR_PEAK = 1000;

export interface VideoPlan extends ResizePlan {
  /** Seconds, or 0 if that is unknown. */
  duration: number;
  /** From a decoded frame, which ffmpeg turns upright itself, to the `cut` in RGBA. */
  filters: string[];
}

export async function planVideo(run: RobotRun<Params>, zoom: boolean): Promise<VideoPlan> {
  const { width, height, resize_strategy: strategy } = run.params;
  const video = await videoOf(run);
  const plan = planResize(video, { width, height, strategy, zoom });
  const { scaled, cut } = plan;
  const { maxImagePixels } = run.limits;
  if (scaled.width * scaled.height > maxImagePixels) {
    throw new MediaError(
      `the resized video has ${scaled.width}x${scaled.height} pixels, over the limit of ${maxImagePixels} (MILLRACE_MAX_IMAGE_PIXELS)`,
    );
  }
  const filters = [
    `scale=${scaled.width}:${scaled.height}:flags=bicubic+accurate_rnd+full_chroma_int`,
    ...toneMapping(video.colortransfer),
    'format=rgba',
    `crop=${cut.width}:${cut.height}:${cut.left}:${cut.top}`,
    'setsar=1',
  ];
  return { ...plan, duration: video.duration ?? 0, filters };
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

/** It follows the scaling, so it works on few pixels. */
function toneMapping(transfer: string | null): string[] {
  if (!transfer || !HDR_TRANSFERS.has(transfer)) return [];
  return [
    // zscale refuses odd sizes where chroma is subsampled.
    'format=yuv444p16le',
    `zscale=tin=${transfer}:pin=bt2020:min=bt2020nc:t=linear:p=bt709:npl=${HDR_WHITE}`,
    'format=gbrpf32le',
    `tonemap=mobius:desat=0:peak=${HDR_PEAK / HDR_WHITE}`,
    'zscale=t=iec61966-2-1',
    'format=gbrp',
  ];
}
