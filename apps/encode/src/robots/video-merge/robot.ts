import { AssemblyError, type videoMerge } from '@millrace/assembly';
import { blameFile, planEncoding } from '@millrace/media';
import type { InputFile, Robot, RobotRun } from '@millrace/worker';
import { warnOfUnchangedCopy } from '../../ffmpeg/copied-picture.ts';
import { encodeOwnGraph } from '../../ffmpeg/own-graph.ts';
import type { EncodedFile } from '../../ffmpeg/run-encode.ts';
import { clipFootage, spanOf, type Clip } from '../../montage/clip.ts';
import { commonFormatOf, decodeSounds } from '../../montage/decode-sounds.ts';
import { secondsOf, soundtrackOf } from '../../montage/footage.ts';
import { pictureInputs, soundInputs } from '../../montage/render-inputs.ts';
import { render, type RenderInput } from '../../montage/render.ts';
import type { Sound } from '../../montage/sound.ts';
import type { Stage } from '../../montage/stage.ts';
import { withoutPassing } from '../../montage/without-passing.ts';
import { inOrder } from '../../order.ts';
import { during } from '../../run.ts';
import { openAll, openSounds, UNENCODABLE, type OpenFile } from '../../sources.ts';
import { castOf, isStill, type Cast } from './cast.ts';
import { compose, type Shot } from './compose.ts';
import type { Params } from './params.ts';
import { isClip, openPictures, planLayout, type Picture, type Pictures } from './pictures.ts';
import { inputOfStill, stillFootage } from './still.ts';

type Run = RobotRun<Params>;

/** The share of the work that decoding the sounds is. */
const DECODING = 0.05;

const mergeVideo: Robot<typeof videoMerge> = async (run) => {
  const cast = castOf(run.inputs);
  const [lead = run.file] = inOrder(cast.main, run.params.sort_by);
  for (const { name, role } of cast.unused) {
    run.warn(`${JSON.stringify(name)} is left out, since it is of no use as "${role ?? 'input'}".`);
  }
  const arrange = run.params.ffmpeg?.filter_complex ? mergeByGraph : merge;
  return [await arrange(run, cast, lead.basename).catch(blameFile(lead, UNENCODABLE))];
};

async function merge(run: Run, cast: Cast<InputFile>, basename: string): Promise<EncodedFile> {
  const pictures = await openPictures(run, cast);
  const { main, preRoll, postRoll } = pictures;
  if (main.length === 0) {
    const message = `There is no video or image to merge ${JSON.stringify(run.file.name)} with.`;
    throw new AssemblyError('INVALID_INPUT_ERROR', message);
  }
  const audio = await openSounds(run, cast.audio);
  const copied = copiedClip(pictures, run.params);
  const params = withoutPassing(run, copied ? ['a'] : ['v', 'a']);
  const own = params.replace_audio ? [] : withSound(main);
  const heard = [...withSound(preRoll), ...own, ...withSound(postRoll), ...audio];
  const hasAudio = heard.length > 0;
  const encoding = planEncoding(params, { hasAudio, sourceMime: copied?.file.mime });

  if (copied && encoding.video) warnOfUnchangedCopy(run, encoding.video);
  const format = commonFormatOf(heard);
  const { stage, rows } = await planLayout(run, pictures, format, encoding);
  // Audio that the result can't hold still decides how long it is.
  const decoded = encoding.audio ? heard : audio;
  const sounds = await decodeSounds(during(run, 0, DECODING), decoded, format);
  const material = {
    main: main.map((picture, index) => shotOf(run, picture, sounds, rows[index] ?? stage)),
    preRoll: preRoll.map((picture) => shotOf(run, picture, sounds, stage)),
    postRoll: postRoll.map((picture) => shotOf(run, picture, sounds, stage)),
    audio: audio.flatMap((source) => sounds.get(source) ?? []),
  };
  const film = compose(material, params, stage);

  const seconds = secondsOf(film, stage);
  const isSummed = audio.length + (params.vstack ? own.length : Math.min(1, own.length)) > 1;
  const inputs = [
    ...(copied && encoding.video
      ? [copiedInput(copied, seconds)]
      : pictureInputs(run, film, stage, encoding, params.vstack ? params : undefined)),
    ...soundInputs(soundtrackOf(film, stage), format, encoding, isSummed),
  ];
  return render(during(run, DECODING, 1), encoding, inputs, { basename, seconds });
}

function withSound(pictures: readonly Picture[]): Clip[] {
  return pictures.filter(isClip).filter(({ audio }) => audio);
}

function shotOf(run: Run, picture: Picture, sounds: Map<OpenFile, Sound>, stage: Stage): Shot {
  const footage = isClip(picture)
    ? clipFootage(run, picture, sounds.get(picture), stage)
    : stillFootage(run, picture.still, stage);
  return { footage, format: stage.frame, isStill: !isClip(picture) };
}

/** The one video, if the options ask to copy it and it stays as it is. */
function copiedClip({ main, preRoll, postRoll }: Pictures, params: Params): Clip | null {
  const [only, ...others] = [...main, ...preRoll, ...postRoll];
  if (params.ffmpeg?.['c:v'] !== 'copy' || !only || !isClip(only)) return null;
  // ffmpeg would count the time of other containers from the picture's start, and not the file's.
  const keepsTime = /^(mov|matroska)/.test(only.container);
  return keepsTime && others.length === 0 && !params.loop ? only : null;
}

function copiedInput(clip: Clip, seconds: number): RenderInput {
  const options = ['-itsoffset', (-spanOf(clip).start).toFixed(6), '-t', seconds.toFixed(6)];
  return (index) => ({ input: { ...clip.input, options }, args: ['-map', `${index}:V:0`] });
}

/** The inputs are numbered in the order of the bundle. */
async function mergeByGraph(
  run: Run,
  cast: Cast<InputFile>,
  basename: string,
): Promise<EncodedFile> {
  const used = new Set([...cast.main, ...cast.preRoll, ...cast.postRoll, ...cast.audio]);
  const sources: Pick<OpenFile, 'input' | 'duration'>[] = [];
  for (const file of run.inputs.filter((input) => used.has(input))) {
    if (isStill(file)) sources.push({ input: await inputOfStill(run, file), duration: 0 });
    else sources.push(...(await openAll(run, [file])));
  }
  const encoding = planEncoding(run.params);
  return encodeOwnGraph(run, encoding, sources, basename);
}

export default mergeVideo;
