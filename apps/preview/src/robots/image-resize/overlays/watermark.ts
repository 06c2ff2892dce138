import {
  blameHelper,
  checkPixels,
  drawWatermark,
  fromPixels,
  toPixels,
  type Size,
} from '@millrace/media';
import type { Job } from '../job.ts';
import type { Layer } from './layer.ts';

/** Null if the step has none. */
export async function watermarkLayer(canvas: Size, job: Job): Promise<Layer | null> {
  const mark = await drawWatermark(job, job.params, canvas);
  return mark && repeat(mark, canvas, job).catch(blameHelper('the watermark'));
}

async function repeat(mark: Layer, canvas: Size, { params, limits }: Job): Promise<Layer> {
  const across = span(mark.left, mark.width, params.watermark_repeat_x ? canvas.width : null);
  const down = span(mark.top, mark.height, params.watermark_repeat_y ? canvas.height : null);
  const size = { width: mark.width + across.added, height: mark.height + down.added };
  checkPixels('repeated, it', size, limits);
  const image = (await fromPixels(mark)).extend({
    right: across.added,
    bottom: down.added,
    extendWith: 'repeat',
  });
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
