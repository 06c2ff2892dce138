import {
  checkPixels,
  cropRectangle,
  MediaError,
  planResize,
  scaleAndCut,
  scaleSize,
  type OpenImage,
  type ResizePlan,
  type Size,
} from '@millrace/media';
import { misfit } from '../../../picture/encode.ts';
import type { Job, Params, Step } from '../job.ts';

/** Cuts out `crop`, or else scales and cuts as the strategy says. Padding comes later. */
export const scale: Step = async (picture, job) => {
  const { params, source, drawingScale } = job;
  if (params.crop) {
    const kept = cropRectangle(picture.size, params.crop);
    checkResult(kept, job);
    return picture.with(picture.image.extract(kept), { width: kept.width, height: kept.height });
  }
  const natural = worksAtSourceSize(params)
    ? scaleSize(picture.size, 1 / drawingScale)
    : source.size;
  const plan = planFor(natural, params);
  checkResult(plan.canvas, job);
  // libvips can't search an animation for its best part.
  const gravity = isSearch(params.gravity) && source.frames > 1 ? 'center' : params.gravity;
  const image = scaleAndCut(picture.image, picture.size, plan, gravity);
  const size = { width: plan.cut.width, height: plan.cut.height };
  const scaled = picture.with(image, size).placedOn(plan);
  return params.correct_gamma ? scaled.with(image.pipelineColourspace('scrgb')).settle() : scaled;
};

/** The size to read the source at: its own, or for a drawing the one that needs no enlarging. */
export function planDrawing(
  source: OpenImage,
  params: Params,
): { size: Size; drawingScale: number } {
  if (!source.isDrawing || params.crop) return { size: source.size, drawingScale: 1 };
  const { scaled } = planFor(source.size, params);
  if (!worksAtSourceSize(params)) return { size: scaled, drawingScale: 1 };
  const { width, height } = source.size;
  const drawingScale = Math.max(1, scaled.width / width, scaled.height / height);
  return { size: scaleSize(source.size, drawingScale), drawingScale };
}

/** Whether a step before this one measures the picture or changes its shape. */
function worksAtSourceSize(params: Params): boolean {
  const { rotation, trim_whitespace: trims, shave, blur_regions: regions } = params;
  return typeof rotation === 'number' || trims || shave !== undefined || regions !== undefined;
}

function planFor(source: Size, params: Params): ResizePlan {
  const { width = source.width, height = source.height, resize_strategy: strategy, zoom } = params;
  const gravity = isSearch(params.gravity) ? 'center' : params.gravity;
  return planResize(source, { width, height, strategy, zoom, gravity });
}

function isSearch(gravity: Params['gravity']): gravity is 'entropy' | 'attention' {
  return gravity === 'entropy' || gravity === 'attention';
}

function checkResult(size: Size, { limits, source, output: { format } }: Job): void {
  checkPixels('the result', size, limits, source.frames);
  const problem = misfit(size, format);
  if (problem) throw new MediaError(problem);
}
