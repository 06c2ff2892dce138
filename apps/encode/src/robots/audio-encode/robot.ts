import type { audioEncode, AudioParams } from '@millrace/assembly';
import {
  blameFile,
  embeddedImage,
  MediaError,
  readArtwork,
  type AvInput,
  type Encoding,
} from '@millrace/media';
import type { Robot, RobotRun } from '@millrace/worker';
import { convert } from '../../audio/convert.ts';
import { coverInputOf, takesCover } from '../../audio/cover.ts';
import { planAudio } from '../../audio/encoding.ts';
import { encodeOwnGraph } from '../../ffmpeg/own-graph.ts';
import type { EncodedFile } from '../../ffmpeg/run-encode.ts';
import { openSounds, type OpenFile } from '../../sources.ts';

type Run = RobotRun<AudioParams>;

const encodeAudio: Robot<typeof audioEncode> = async (run) => {
  const [source] = await openSounds(run, [run.file]);
  return source ? [await encode(run, source).catch(blameFile(run.file, "can't be encoded"))] : [];
};

async function encode(run: Run, source: OpenFile): Promise<EncodedFile> {
  const encoding = planAudio(run.params, [source]);
  if (encoding.graph) return encodeOwnGraph(run, encoding, [source], run.file.basename);
  return convert(run, source, encoding, await keptCover(run, encoding));
}

/** A whole song keeps its cover. An excerpt doesn't, since ffmpeg would cut the cover out too. */
async function keptCover(run: Run, encoding: Encoding): Promise<AvInput | null> {
  const { file, params } = run;
  const isWanted = !params.ffmpeg?.vn && encoding.maps.length === 0 && encoding.span.start === 0;
  if (!file.meta.has_artwork || !isWanted || !takesCover(encoding)) return null;
  try {
    const cover = await readArtwork(file);
    return cover && (await coverInputOf(run, await embeddedImage(cover, run.scratch)));
  } catch (error) {
    if (!(error instanceof MediaError)) throw error;
    run.warn(`The cover of ${JSON.stringify(file.name)} is left out: ${error.message}.`);
    return null;
  }
}

export default encodeAudio;
