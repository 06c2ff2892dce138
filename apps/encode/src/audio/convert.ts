import type { Muxer } from '@millrace/assembly';
import {
  avInputOf,
  blameImage,
  embeddedImage,
  encodeFile,
  openImage,
  type AvInput,
  type EncodedFile,
  type Encoding,
  type MediaFile,
} from '@millrace/media';
import type { Job, OpenFile } from '../montage/sources.ts';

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
  job: Job,
  file: MediaFile & { mime: string | null },
): Promise<AvInput> {
  const { details, read } = await openImage(file, { limits: job.limits, signal: job.signal });
  const format = DEMUXERS.get(file.mime ?? '');
  if (format && file.size <= MAX_COVER_BYTES && (details.orientation ?? 1) === 1) {
    return { ...(await avInputOf(file)), format };
  }
  const content = await (
    await read()
  )
    .resize(MAX_COVER_SIDE, MAX_COVER_SIDE, { fit: 'inside', withoutEnlargement: true })
    .flatten({ background: 'white' })
    .jpeg({ quality: 90 })
    .toBuffer()
    .catch(blameImage);
  const path = await (await embeddedImage(content, job.scratch)).localPath();
  return { path, format: 'jpeg_pipe' };
}

/** One file's sound with its tags, and its video if `encoding` has any. It rejects with a `MediaError`. */
export function convert(
  job: Job,
  source: OpenFile,
  encoding: Encoding,
  cover: AvInput | null,
): Promise<EncodedFile> {
  const { video, audio, maps, muxer, options } = encoding;
  const coverStream = `v:${video ? 1 : 0}`;
  const coverArgs = [
    ...['-map', '1:v', '-c:v', 'copy', `-disposition:${coverStream}`, 'attached_pic'],
    ...[`-metadata:s:${coverStream}`, 'comment=Cover (front)'],
  ];
  const own = [...(video ? ['0:V:0'] : []), '0:a:0'];
  const hasStreamTags = source.container === 'ogg' && !options.has('map_metadata');
  const args = [
    ...(maps.length > 0 ? maps : own).flatMap((map) => ['-map', map]),
    ...(audio?.filters.length ? ['-af', audio.filters.join(',')] : []),
    // Ogg keeps a song's tags on its stream, where other formats don't look for them.
    ...(hasStreamTags ? ['-map_metadata', '0:s:a:0'] : []),
    // Windows and many players read no later version.
    ...(muxer === 'mp3' && !options.has('id3v2_version') ? ['-id3v2_version', '3'] : []),
  ];
  const inputs = [source.input, ...(cover ? [cover] : [])];
  const command = { inputs, args, seconds: source.duration, basename: source.file.basename };
  return encodeFile(job, cover ? withVideoArgs(encoding, coverArgs) : encoding, command);
}

/** In place of the `-vn` that an encoding without a picture has. */
function withVideoArgs(encoding: Encoding, args: string[]): Encoding {
  const unfiltered = { size: null, frameRate: null, maxFrameRate: null, pixelFormat: '' };
  return { ...encoding, video: { ...unfiltered, codec: 'copy', args, filters: [] } };
}
