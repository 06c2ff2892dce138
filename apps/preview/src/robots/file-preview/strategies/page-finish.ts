import type { Pixels, ResizePlan } from '@millrace/media';
import type { RobotRun } from '@millrace/worker';
import { overWhite, parseColor } from '../../../picture/color.ts';
import { finish } from '../finish.ts';
import { resizeEmbedded } from '../resize.ts';
import type { Params, Preview } from '../strategy.ts';

/** A channel from this value up passes for white. */
const PAPER = 240;
const EDGE = 208;

/** For a page that is an image already: a cover, a thumbnail or a screenshot. */
export async function finishPicture(content: Buffer, run: RobotRun<Params>): Promise<Preview> {
  const { pixels, plan } = await resizeEmbedded(content, run);
  return finishPage(pixels, plan, run.params);
}

/** White paper that is padded with white gets a hairline, or it would have no shape. */
export function finishPage(pixels: Pixels, plan: ResizePlan, params: Params): Promise<Preview> {
  const hasMargins = plan.canvas.width > pixels.width || plan.canvas.height > pixels.height;
  const color = parseColor(params.background);
  const { r, g, b } = overWhite(color);
  if (hasMargins && color.alpha > 0 && Math.min(r, g, b) >= PAPER) outline(pixels);
  return finish(pixels, plan, params);
}

function outline({ data, width, height, channels }: Pixels): void {
  const darken = (x: number, y: number): void => {
    const start = (y * width + x) * channels;
    const color = data.subarray(start, start + (channels < 3 ? 1 : 3));
    if (color.every((value) => value >= PAPER)) color.fill(EDGE);
  };
  for (let x = 0; x < width; x++) for (const y of [0, height - 1]) darken(x, y);
  for (let y = 0; y < height; y++) for (const x of [0, width - 1]) darken(x, y);
}
