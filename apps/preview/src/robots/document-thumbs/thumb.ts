import {
  checkPixels,
  planResize,
  scaleSize,
  type Pdf,
  type PdfPage,
  type ResizePlan,
  type Size,
} from '@millrace/media';
import type { RobotRun } from '@millrace/worker';
import { drawPage } from '../../document/pdf.ts';
import { drawRegion, findContent, whole, type Draw } from '../../document/region.ts';
import { overWhite, parseColor } from '../../picture/color.ts';
import { encode, FORMATS } from '../../picture/encode.ts';
import { pad } from '../../picture/pad.ts';
import type { Params } from './params.ts';

export interface Thumb extends Size {
  page: number;
  content: Buffer;
}

const POINTS_PER_INCH = 72;

/** One page as an image. With `frame`, it has that size whatever its own shape is. */
export async function drawThumb(
  run: RobotRun<Params>,
  pdf: Pdf,
  page: PdfPage,
  frame?: Size,
): Promise<Thumb> {
  const { params, limits } = run;
  const box = params.pdf_use_cropbox ? 'cropBox' : 'mediaBox';
  const draw: Draw = (scaled, cut) => drawPage(run, pdf, { page: page.number, box, scaled, cut });
  const { x, y } = params.density ?? { x: POINTS_PER_INCH, y: POINTS_PER_INCH };
  const size = scaleSize(page[box], x / POINTS_PER_INCH, y / POINTS_PER_INCH);
  const region = params.trim_whitespace ? await findContent(size, draw) : whole(size);

  const plan = planFor(region, params, frame);
  checkPixels('the page', plan.canvas, limits);
  const pixels = await drawRegion(size, region, plan, draw);

  const format = params.format === 'jpeg' ? 'jpg' : params.format;
  const color = parseColor(params.background);
  const picture = await pad(pixels, plan, FORMATS[format].hasAlpha ? color : overWhite(color));
  if (params.colorspace?.toLowerCase() === 'gray') picture.greyscale().toColourspace('b-w');
  const content = await encode(picture, { format, effort: 'none', progressive: false });
  return { page: page.number, content, ...plan.canvas };
}

function planFor(region: Size, params: Params, frame?: Size): ResizePlan {
  const { width = region.width, height = region.height, resize_strategy: wanted } = params;
  if (!frame) return planResize(region, { width, height, strategy: wanted, zoom: true });
  const strategy = wanted === 'fit' || wanted === 'min_fit' ? 'pad' : wanted;
  return planResize(region, { width: frame.width, height: frame.height, strategy, zoom: true });
}
