import {
  AssemblyError,
  type audioArtwork,
  type FfmpegOptions,
  type ParamsOf,
} from '@millrace/assembly';
import {
  blameFile,
  embeddedImage,
  MediaError,
  planEncoding,
  readArtwork,
  type Encoding,
} from '@millrace/media';
import type { NewFile, Robot, RobotRun } from '@millrace/worker';
import { convert } from '../../audio/convert.ts';
import { coverInputOf, takesCover } from '../../audio/cover.ts';
import { planAudio } from '../../audio/encoding.ts';
import { openSounds, type OpenFile } from '../../sources.ts';

type Params = ParamsOf<typeof audioArtwork>;
type Run = RobotRun<Params>;

/** The `ffmpeg` options that a copy of the sound can't honour. */
const CHANGES_SOUND = ['f', 'c:a', 'b:a', 'q:a', 'ar', 'ac', 'filter:a'];

const handleArtwork: Robot<typeof audioArtwork> = (run) =>
  run.params.method === 'extract'
    ? extract(run).catch(blameFile(run.file, 'gives no artwork'))
    : insert(run).catch(blameFile(run.file, "can't take a cover"));

async function extract({ file, scratch, warn }: Run): Promise<NewFile[]> {
  const content = file.meta.has_artwork === false ? null : await readArtwork(file);
  if (!content) {
    warn(`${JSON.stringify(file.name)} has no artwork.`);
    return [];
  }
  const { mime } = await embeddedImage(content, scratch);
  const [, subtype] = /^image\/([a-z]+)/.exec(mime) ?? [];
  if (!subtype) throw new MediaError('what its tags hold as a picture is none');
  return [{ name: `${file.basename}.${subtype.replace('jpeg', 'jpg')}`, mime, content }];
}

async function insert(run: Run): Promise<NewFile[]> {
  // One step may be listed in both roles, and then gives each role all of its files.
  const image = run.inputs.slice(1).find(({ type }) => type === 'image');
  if (!image) {
    const message = `There is no cover for ${JSON.stringify(run.file.name)}: use an image "as": "image".`;
    throw new AssemblyError('INVALID_INPUT_ERROR', message);
  }
  const [source] = await openSounds(run, [run.file]);
  if (!source) return [];
  const encoding = encodingFor(source, run.params);
  const cover = await coverInputOf(run, image).catch(blameFile(image, "can't be a cover"));
  return [await convert(run, source, encoding, cover)];
}

function encodingFor(source: OpenFile, params: Params): Encoding {
  const { preset = 'empty', ffmpeg = {} } = params;
  const isReencoded = preset !== 'empty' || CHANGES_SOUND.some((name) => ffmpeg[name]);
  const encoding = isReencoded ? planAudio(params, [source]) : copyOf(source, ffmpeg);
  if (encoding && takesCover(encoding)) return encoding;
  if (params.change_format_if_necessary) return planAudio({ preset: 'mp3' }, [source]);
  throw new MediaError(
    'only MP3, FLAC, M4A and MP4 can, and "change_format_if_necessary" would convert it',
  );
}

/** Null for a video that is no MP4. */
function copyOf(source: OpenFile, own: FfmpegOptions): Encoding | null {
  const ffmpeg = { ...own, 'c:v': 'copy', 'c:a': 'copy' };
  if (!source.video) return planAudio({ ffmpeg }, [source]);
  return source.container.startsWith('mov')
    ? planEncoding({ ffmpeg: { ...ffmpeg, f: 'mp4' } })
    : null;
}

export default handleArtwork;
