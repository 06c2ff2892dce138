import { join } from 'node:path';
import type { Sharp } from 'sharp';
import type { AvInput } from '../av/command.ts';
import { fileAt } from '../file-at.ts';
import { openImage } from '../image/open.ts';
import { blameImage } from '../image/source.ts';
import type { MediaFile } from '../media-file.ts';
import type { JobFile, MediaJob } from '../media-job.ts';

/** An image as an input of one frame. sharp decodes more formats than ffmpeg, and within limits. */
export async function stillInputOf(image: Sharp, job: Pick<MediaJob, 'scratch'>): Promise<AvInput> {
  const path = join(await job.scratch(), 'still');
  await image.png({ compressionLevel: 1 }).toFile(path).catch(blameImage);
  return { path, format: 'png_pipe' };
}

/** The file itself, unless it is a picture that ffmpeg can't play, such as an animated WebP. */
export async function playableFile(file: JobFile, job: MediaJob): Promise<MediaFile> {
  const { mime } = file;
  const isApng = mime === 'image/png' && Number(file.meta.frame_count) > 1;
  if (!mime?.startsWith('image/') || mime === 'image/gif' || isApng) return file;
  const image = await openImage(file, { limits: job.limits, signal: job.signal, frame: 'all' });
  const path = join(await job.scratch(), 'animation');
  // The one animated format that sharp writes and ffmpeg reads.
  await (await image.read()).gif({ effort: 1 }).toFile(path).catch(blameImage);
  return fileAt(path, file.name);
}
