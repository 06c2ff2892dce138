import { join } from 'node:path';
import type { Sharp } from 'sharp';
import type { AvInput } from '../av/command.ts';
import { blameImage } from '../image/source.ts';
import type { MediaJob } from '../media-job.ts';

/** An image as an input of one frame. sharp decodes more formats than ffmpeg, and within limits. */
export async function stillInputOf(image: Sharp, job: Pick<MediaJob, 'scratch'>): Promise<AvInput> {
  const path = join(await job.scratch(), 'still');
  await image.png({ compressionLevel: 1 }).toFile(path).catch(blameImage);
  return { path, format: 'png_pipe' };
}
