import type { Muxer } from '@millrace/assembly';
import {
  avInputOf,
  blameImage,
  embeddedImage,
  openImage,
  type AvInput,
  type Encoding,
  type MediaFile,
} from '@millrace/media';
import type { AnyRun } from '../run.ts';

/** Those into which ffmpeg writes a cover. */
const WITH_COVERS: ReadonlySet<Muxer> = new Set(['mp3', 'flac', 'mp4', 'ipod']);
/** A block of FLAC's metadata holds less than 16 MiB. */
const MAX_COVER_BYTES = 15 * 1024 * 1024;
const MAX_COVER_SIDE = 3000;
const DEMUXERS = new Map([
  ['image/jpeg', 'jpeg_pipe'],
  ['image/png', 'png_pipe'],
]);

export function takesCover({ muxer }: Encoding): boolean {
  return WITH_COVERS.has(muxer);
}

/** An upright JPEG or PNG stays as it is. Any other image becomes one, since players know no other. */
export async function coverInputOf(
  run: AnyRun,
  file: MediaFile & { mime: string | null },
): Promise<AvInput> {
  const { details, read } = await openImage(file, { limits: run.limits, signal: run.signal });
  const format = DEMUXERS.get(file.mime ?? '');
  if (format && file.size <= MAX_COVER_BYTES && (details.orientation ?? 1) === 1) {
    return { ...(await avInputOf(file)), format };
  }
  const image = await read();
  const content = await image
    .resize(MAX_COVER_SIDE, MAX_COVER_SIDE, { fit: 'inside', withoutEnlargement: true })
    .flatten({ background: 'white' })
    .jpeg({ quality: 90 })
    .toBuffer()
    .catch(blameImage);
  const path = await (await embeddedImage(content, run.scratch)).localPath();
  return { path, format: 'jpeg_pipe' };
}
