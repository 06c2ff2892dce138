import { checkPixels, clip, MediaError, type Rectangle } from '@millrace/media';
import type { Step } from '../job.ts';
import { colorMatcher } from '../match.ts';
import type { Picture } from '../picture.ts';

export const rotate: Step = async (picture, { params: { rotation }, output, source, limits }) => {
  if (typeof rotation !== 'number' || rotation % 360 === 0) return picture;
  const radians = (rotation * Math.PI) / 180;
  const [sin, cos] = [Math.abs(Math.sin(radians)), Math.abs(Math.cos(radians))];
  const { width, height } = picture.size;
  const bounds = {
    width: Math.round(width * cos + height * sin),
    height: Math.round(width * sin + height * cos),
  };
  checkPixels('the rotated image', bounds, limits, source.frames);
  const { background } = output;
  const upright = await picture.inColor();
  return (await upright.onEachFrame((frame) => frame.rotate(rotation, { background }))).settle();
};

/** Keeps the box around all that differs from the top left corner, in any frame. */
export const trim: Step = async (picture, { params, file }) => {
  if (!params.trim_whitespace) return picture;
  let isBorder: ((row: Buffer, at: number) => boolean) | undefined;
  let [left, top, right, bottom] = [Infinity, Infinity, 0, 0];
  const borderOf = (corner: Buffer): NonNullable<typeof isBorder> => {
    const [hasColor, alpha] = [colorMatcher(corner, file), corner[3]];
    return (row, at) => row[at + 3] === alpha && (alpha === 0 || hasColor(row, at));
  };
  const scanned = await picture.visitRows((row, y) => {
    isBorder ??= borderOf(row);
    let [start, end] = [0, row.length];
    while (start < end && isBorder(row, start)) start += 4;
    if (start === end) return;
    while (isBorder(row, end - 4)) end -= 4;
    [left, right] = [Math.min(left, start / 4), Math.max(right, end / 4)];
    [top, bottom] = [Math.min(top, y), Math.max(bottom, y + 1)];
  });
  // A picture of one colour stays whole.
  if (right === 0) return scanned;
  return keep(scanned, { left, top, width: right - left, height: bottom - top });
};

export const shave: Step = (picture, { params, drawingScale }) => {
  if (!params.shave) return picture;
  const [left = 0, top = left] = params.shave
    .split('x')
    .map((n) => Math.round(Number(n) * drawingScale));
  const { width, height } = picture.size;
  const kept = clip({ left, top, width: width - 2 * left, height: height - 2 * top }, picture.size);
  if (!kept) throw new MediaError(`shaving ${params.shave} pixels leaves nothing of it`);
  return keep(picture, kept);
};

/** Settled, since a pipeline has room for only so many cuts. */
function keep(picture: Picture, kept: Rectangle): Promise<Picture> {
  return picture.with(picture.image.extract(kept)).settle();
}
