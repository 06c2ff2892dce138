import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { imageResize } from '@millrace/assembly';
import { runRobot } from '@millrace/testing';
import sharp from 'sharp';
import robot from '../src/robots/image-resize/robot.ts';
import { imageFile, nameOf } from './previews.ts';

/** Runs /image/resize and decodes the result. An animation's frames lie one below the other. */
export async function resized(file, params = {}, { helpers = [], ...call } = {}) {
  const { files, warnings } = await runRobot(imageResize, robot, {
    params,
    files: [await file, ...helpers],
    ...call,
  });
  const content = readFileSync(files[0].path);
  const image = sharp(content, { animated: true });
  const details = await image.metadata();
  const data = await image.ensureAlpha().raw().toBuffer();
  const { width, height, pageHeight = height } = details;
  const at = (x, y) => [...data.subarray((y * width + x) * 4).subarray(0, 4)];
  return {
    ...files[0],
    warnings: warnings.map(({ message }) => message),
    content,
    details,
    data,
    dimensions: `${width}x${pageHeight}`,
    at,
    colors: (...points) => points.map(([x, y]) => nameOf(at(x, y))).join(' '),
    /** Clockwise from the top left. */
    corners: () =>
      [at(1, 1), at(width - 2, 1), at(width - 2, pageHeight - 2), at(1, pageHeight - 2)]
        .map(nameOf)
        .join(' '),
    /** The left, top, width and height of the box around every pixel of a colour. */
    boxOf: (color) => {
      let [left, top, right, bottom] = [width, height, -1, -1];
      for (let y = 0; y < height; y++) {
        for (let x = 0; x < width; x++) {
          if (nameOf(at(x, y)) !== color) continue;
          [left, right, top, bottom] = [Math.min(left, x), Math.max(right, x), Math.min(top, y), y];
        }
      }
      return right < 0 ? null : [left, top, right - left + 1, bottom - top + 1];
    },
  };
}

export function flat(background, width = 40, height = 40, channels = 3) {
  return sharp({ create: { width, height, channels, background } });
}

/** Smooth, with detail, as a photograph is. */
export function photo(width = 300) {
  const grain = createHash('shake256', { outputLength: 30 * 20 * 3 }).digest();
  return sharp(grain, { raw: { width: 30, height: 20, channels: 3 } }).resize(width);
}

/** Each frame is a picture, or a colour that fills it. */
export async function animation(frames, format = 'gif', options = {}) {
  const stills = frames.map((frame) => (typeof frame === 'string' ? flat(frame, 40, 20) : frame));
  const pngs = await Promise.all(stills.map((still) => still.png().toBuffer()));
  const joined = sharp(pngs, { join: { animated: true } });
  return imageFile(joined.toFormat(format, { lossless: true, ...options }), format);
}
