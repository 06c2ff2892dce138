import { videoEncode } from '@millrace/assembly';
import { H264, recorded, runRobot } from '@millrace/testing';
import robot from '../src/robots/video-encode/robot.ts';
import { NO_META } from './montage.ts';

/** Red on the left and blue on the right. */
export const halves = (size = '160x90', seconds = 2) =>
  `-f lavfi -i color=red:s=${size}:r=10:d=${seconds},format=yuv444p,drawbox=x=iw/2:c=blue:t=fill`;
export const tone = (seconds = 2) => `-f lavfi -i sine=d=${seconds}:r=48000`;

export const clip = () =>
  recorded('clip.mov', `${halves()} ${tone()} ${H264} -metadata title=Home`);

export function encode(file, own = {}, more = {}) {
  const params = { ...NO_META, ...own };
  return runRobot(videoEncode, robot, { params, files: [file].flat(), ...more });
}

export async function encoded(file, params = {}, more = {}) {
  const { files, warnings } = await encode(file, params, more);
  expect(warnings).toEqual([]);
  expect(files).toHaveLength(1);
  return files[0];
}
