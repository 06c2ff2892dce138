import { randomInt } from 'node:crypto';
import {
  checkPixels,
  openImage,
  planWatermark,
  toPixels,
  type Position,
  type Size,
} from '@millrace/media';
import { blameHelper, helperOf } from '../helpers.ts';
import type { Job, Params } from '../job.ts';
import { downloadWatermark } from './download.ts';
import { imageOf, type Layer } from './layer.ts';

/** Null if the step has none. */
export async function drawWatermark(canvas: Size, job: Job): Promise<Layer | null> {
  const { params, limits, signal } = job;
  const { watermark_url: url, watermark_size: percentage } = params;
  const file = helperOf(job, 'watermark') ?? (url ? await downloadWatermark(url, job) : null);
  if (!file) return null;

  const draw = async (): Promise<Layer> => {
    const mark = await openImage(file, { limits, signal });
    const { left, top, ...size } = planWatermark(canvas, mark.size, {
      position: positionOf(params),
      offset: { x: params.watermark_x_offset, y: params.watermark_y_offset },
      share: percentage ? parseFloat(percentage) / 100 : undefined,
      strategy: params.watermark_resize_strategy,
    });
    checkPixels('at that size it', size, limits);
    const scaled = (await mark.read(size)).resize({ ...size, fit: 'fill' }).ensureAlpha();
    return fadeAndRepeat({ ...(await toPixels(scaled)), left, top }, canvas, job);
  };
  return draw().catch(blameHelper('the watermark'));
}

function positionOf({ watermark_position: written }: Params): Position {
  return typeof written === 'string' ? written : (written[randomInt(written.length)] ?? 'center');
}

async function fadeAndRepeat(mark: Layer, canvas: Size, { params, limits }: Job): Promise<Layer> {
  const across = span(mark.left, mark.width, params.watermark_repeat_x ? canvas.width : null);
  const down = span(mark.top, mark.height, params.watermark_repeat_y ? canvas.height : null);
  const size = { width: mark.width + across.added, height: mark.height + down.added };
  checkPixels('repeated, it', size, limits);
  const image = (await imageOf(mark))
    .extend({ right: across.added, bottom: down.added, extendWith: 'repeat' })
    .linear([1, 1, 1, params.watermark_opacity], [0, 0, 0, 0]);
  return { ...(await toPixels(image)), left: across.start, top: down.start };
}

/** Where the first copy starts and how much is added to it, for a row of copies to fill `room`. */
function span(
  start: number,
  length: number,
  room: number | null,
): { start: number; added: number } {
  if (room === null) return { start, added: 0 };
  const first = start - Math.ceil(start / length) * length;
  return { start: first, added: Math.max(0, room - first - length) };
}
