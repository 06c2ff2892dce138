import { MediaError, type MediaLimits } from '../media-file.ts';
import type { Size } from '../resize.ts';

export function checkPixels(
  subject: string,
  { width, height }: Size,
  { maxImagePixels }: MediaLimits,
  frames = 1,
): void {
  if (width * height * frames <= maxImagePixels) return;
  const pixels = `${frames > 1 ? `${frames} frames of ` : ''}${width}x${height} pixels`;
  throw new MediaError(
    `${subject} has ${pixels}, over the limit of ${maxImagePixels} (MILLRACE_MAX_IMAGE_PIXELS)`,
  );
}
