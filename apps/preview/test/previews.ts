import { readFileSync } from 'node:fs';
import { filePreview } from '@millrace/assembly';
import { runRobot } from '@millrace/testing';
import sharp from 'sharp';
import robot from '../src/robots/file-preview/robot.ts';

const PALETTE = {
  red: [255, 0, 0, 255],
  green: [0, 255, 0, 255],
  blue: [0, 0, 255, 255],
  yellow: [255, 255, 0, 255],
  white: [255, 255, 255, 255],
  black: [0, 0, 0, 255],
};

/** Runs the robot on one file and decodes the result. */
export async function preview(file, params = {}, limits = {}) {
  const { files, warnings } = await runRobot(filePreview, robot, { params, files: [file], limits });
  const [result] = files;
  const content = readFileSync(result.path);
  const { data, info } = await sharp(content)
    .ensureAlpha()
    .raw()
    .toBuffer({ resolveWithObject: true });
  const at = (x, y) => [...data.subarray((y * info.width + x) * 4).subarray(0, 4)];
  return {
    ...result,
    warnings,
    content,
    data,
    dimensions: `${info.width}x${info.height}`,
    at,
    /** The names of the colours at these points, or their values where they have none. */
    colors: (...points) => points.map(([x, y]) => nameOf(at(x, y))).join(' '),
  };
}

export function nameOf(pixel) {
  if (pixel[3] === 0) return 'clear';
  const isNear = (color) => color.every((value, index) => Math.abs(value - pixel[index]) < 24);
  return Object.keys(PALETTE).find((name) => isNear(PALETTE[name])) ?? `(${pixel})`;
}

export function svg(body, attributes = 'viewBox="0 0 8 8"') {
  return `<svg xmlns="http://www.w3.org/2000/svg" ${attributes}>${body}</svg>`;
}

/** Red and green above, blue and yellow below, between black bars a tenth of the width wide. */
export function quarters(width = 400, height = 200) {
  const body = `<path d="M0 0H10V2H0Z"/>
    <path d="M1 0H5V1H1Z" fill="#f00"/><path d="M5 0H9V1H5Z" fill="#0f0"/>
    <path d="M1 1H5V2H1Z" fill="#00f"/><path d="M5 1H9V2H5Z" fill="#ff0"/>`;
  const attributes = `width="${width}" height="${height}" viewBox="0 0 10 2" preserveAspectRatio="none"`;
  return sharp(Buffer.from(svg(body, attributes))).removeAlpha();
}

export async function imageFile(picture, format = 'png') {
  const content = await picture.toFormat(format).toBuffer();
  return { name: `picture.${format}`, mime: `image/${format}`, content };
}
