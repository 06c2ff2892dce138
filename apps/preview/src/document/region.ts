import {
  fromPixels,
  scaleSize,
  type Pixels,
  type Rectangle,
  type ResizePlan,
  type Size,
} from '@millrace/media';
import { inkBounds } from './ink.ts';

/** The longest side of the drawing in which a page's margins are found. */
const SURVEY_SIDE = 1200;
/** Poppler scales a whole embedded image to draw a part of it, so a speck is enlarged by sharp. */
const MAX_PAGE_SIDE = 20_000;

/** Draws `cut` of a page that is `scaled` pixels large. */
export type Draw = (scaled: Size, cut: Rectangle) => Promise<Pixels>;

/** The part of a page of `size` that isn't margin. Of a blank page, all. */
export async function findContent(size: Size, draw: Draw): Promise<Rectangle> {
  const factor = Math.min(1, SURVEY_SIDE / Math.max(size.width, size.height));
  const survey = scaleSize(size, factor);
  const ink = inkBounds(await draw(survey, whole(survey)));
  return ink ? scaleRectangle(ink, survey, size) : whole(size);
}

/** Draws the page so large that `region` of it comes out at the plan's size, and only that part. */
export async function drawRegion(
  size: Size,
  region: Rectangle,
  plan: ResizePlan,
  draw: Draw,
): Promise<Pixels> {
  const { scaled, cut } = plan;
  const [x, y] = [scaled.width / region.width, scaled.height / region.height];
  const ideal = scaleSize(size, x, y);
  const kept = { ...cut, left: region.left * x + cut.left, top: region.top * y + cut.top };
  const longest = Math.max(MAX_PAGE_SIDE, cut.width, cut.height);
  const factor = Math.min(1, longest / Math.max(ideal.width, ideal.height));
  const drawn = scaleSize(ideal, factor);
  const pixels = await draw(drawn, scaleRectangle(kept, ideal, drawn));
  if (pixels.width === cut.width && pixels.height === cut.height) return pixels;
  const enlarged = (await fromPixels(pixels)).resize(cut.width, cut.height, { fit: 'fill' });
  return { ...pixels, width: cut.width, height: cut.height, data: await enlarged.toBuffer() };
}

export function whole({ width, height }: Size): Rectangle {
  return { left: 0, top: 0, width, height };
}

/** The same part of a page of another size, in whole pixels and inside the page. */
function scaleRectangle(part: Rectangle, from: Size, to: Size): Rectangle {
  const [x, y] = [to.width / from.width, to.height / from.height];
  const { width, height } = scaleSize(part, x, y);
  return {
    left: Math.max(0, Math.min(Math.round(part.left * x), to.width - width)),
    top: Math.max(0, Math.min(Math.round(part.top * y), to.height - height)),
    width,
    height,
  };
}
