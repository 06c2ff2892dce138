import type { PictureParams } from '@millrace/assembly';
import type { VideoEncoding } from '@millrace/media';
import type { RobotRun } from '@millrace/worker';

/** For a robot that copies the video although the step also asks to change it. */
export function warnOfUnchangedCopy(
  { params, warn }: RobotRun<Pick<PictureParams, 'width' | 'height'>>,
  { size, frameRate, filters }: VideoEncoding,
): void {
  if ([params.width, params.height, size, frameRate, ...filters].some(Boolean)) {
    warn('The video is copied, so its size, its frame rate and its picture stay as they are.');
  }
}
