import { createHash } from 'node:crypto';
import type { WatermarkParams } from '@millrace/assembly';
import { blameHelper, helperOf } from '../helpers.ts';
import type { JobFile, MediaJob } from '../media-job.ts';
import type { Point, Position, Size } from '../resize.ts';
import { toPixels, type Pixels } from './decode.ts';
import { downloadImage } from './download.ts';
import { openImage } from './open.ts';
import { checkPixels } from './pixel-limit.ts';
import { loadSharp } from './sharp.ts';
import { planWatermark } from './watermark.ts';

/** The step's watermark at its size and opacity, and its place. Null if the step has none. */
export async function drawWatermark(
  job: MediaJob,
  params: WatermarkParams,
  canvas: Size,
): Promise<(Pixels & Point) | null> {
  const { limits, signal } = job;
  const { watermark_url: url, watermark_size: percentage } = params;
  const file =
    helperOf(job, 'watermark') ?? (url ? await downloadImage(url, 'watermark_url', job) : null);
  if (!file) return null;

  const draw = async (): Promise<Pixels & Point> => {
    const mark = await openImage(file, { limits, signal });
    const { left, top, ...size } = planWatermark(canvas, mark.size, {
      position: positionFor(job.file, params),
      offset: { x: params.watermark_x_offset, y: params.watermark_y_offset },
      share: percentage ? parseFloat(percentage) / 100 : undefined,
      strategy: params.watermark_resize_strategy,
    });
    checkPixels('at that size it', size, limits);
    const scaled = (await mark.read(size)).resize({ ...size, fit: 'fill' }).ensureAlpha();
    // sharp would fade before it adds the alpha channel, so that takes a pipeline of its own.
    const { data, ...raw } = await toPixels(scaled);
    const sharp = await loadSharp();
    const faded = sharp(data, { raw, limitInputPixels: false }).linear(
      [1, 1, 1, params.watermark_opacity],
      [0, 0, 0, 0],
    );
    return { ...(await toPixels(faded)), left, top };
  };
  return draw().catch(blameHelper('the watermark'));
}

/** The pick follows from the file, so that all jobs which encode a piece of one video agree. */
function positionFor(file: JobFile, { watermark_position: written }: WatermarkParams): Position {
  if (typeof written === 'string') return written;
  const digest = createHash('sha256')
    .update(file.md5hash ?? file.identity ?? file.id)
    .digest();
  return written[digest.readUInt32BE() % written.length] ?? 'center';
}
