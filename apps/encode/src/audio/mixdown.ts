import type { AudioParams } from '@millrace/assembly';
import { blameFile } from '@millrace/media';
import type { InputFile, RobotRun } from '@millrace/worker';
import { encodeOwnGraph } from '../ffmpeg/own-graph.ts';
import type { EncodedFile } from '../ffmpeg/run-encode.ts';
import { commonFormatOf, decodeSounds } from '../montage/decode-sounds.ts';
import { soundInputs } from '../montage/render-inputs.ts';
import { render } from '../montage/render.ts';
import type { Sound, SoundFormat } from '../montage/sound.ts';
import { withoutPassing } from '../montage/without-passing.ts';
import { during } from '../run.ts';
import { openSounds, UNENCODABLE } from '../sources.ts';
import { planAudio } from './encoding.ts';

/** Makes one sound of all. `isSummed` says that they lie on top of each other at full level. */
export type Arrange = (sounds: Sound[], format: SoundFormat) => { sound: Sound; isSummed: boolean };

/** The share of the work that decoding is. */
const DECODING = 0.3;

/** One file from the sounds of `files`, named after the first. None if they have no sound. */
export async function mixDown(
  run: RobotRun<AudioParams>,
  files: readonly InputFile[],
  arrange: Arrange,
): Promise<EncodedFile[]> {
  const sources = await openSounds(run, files);
  const [first] = sources;
  if (!first) return [];
  const { basename } = first.file;
  try {
    const encoding = planAudio(withoutPassing(run, ['a']), sources);
    if (encoding.graph) return [await encodeOwnGraph(run, encoding, sources, basename)];
    const format = commonFormatOf(sources);
    const sounds = await decodeSounds(during(run, 0, DECODING), sources, format);
    const { sound, isSummed } = arrange([...sounds.values()], format);
    const inputs = soundInputs(sound, format, encoding, isSummed);
    const seconds = sound.length / format.sampleRate;
    return [await render(during(run, DECODING, 1), encoding, inputs, { basename, seconds })];
  } catch (error) {
    return blameFile(first.file, UNENCODABLE)(error);
  }
}
