import { AssemblyError, type ParamsOf, type videoConcat } from '@millrace/assembly';
import { blameFile, perSecond, planEncoding } from '@millrace/media';
import type { InputFile, Robot, RobotRun } from '@millrace/worker';
import { encodeOwnGraph } from '../../ffmpeg/own-graph.ts';
import type { EncodedFile } from '../../ffmpeg/run-encode.ts';
import { clipFootage, isAnimation, openClips, type Clip } from '../../montage/clip.ts';
import { commonFormatOf, decodeSounds } from '../../montage/decode-sounds.ts';
import { jointsOf, secondsOf, sequence, soundtrackOf } from '../../montage/footage.ts';
import { pictureInputs, soundInputs } from '../../montage/render-inputs.ts';
import { render } from '../../montage/render.ts';
import { planStage } from '../../montage/stage.ts';
import { withoutPassing } from '../../montage/without-passing.ts';
import { inOrder } from '../../order.ts';
import { during } from '../../run.ts';
import { UNENCODABLE } from '../../sources.ts';
import { chapterInputs } from './chapters.ts';

type Run = RobotRun<ParamsOf<typeof videoConcat>>;

/** The share of the work that decoding the sounds is. */
const DECODING = 0.05;

const concatVideo: Robot<typeof videoConcat> = async (run) => {
  const moves = (file: InputFile): boolean => file.type !== 'image' || isAnimation(file);
  try {
    const clips = await openClips(run, inOrder(run.inputs.filter(moves), run.params.sort_by));
    const [first] = clips;
    return first ? [await join(run, clips, first).catch(blameFile(first.file, UNENCODABLE))] : [];
  } catch (error) {
    if (!(error instanceof AssemblyError) || error.code !== 'INVALID_INPUT_ERROR') throw error;
    throw new AssemblyError('VIDEO_CONCAT_INVALID_INPUT', error.message, error.details);
  }
};

async function join(run: Run, clips: readonly Clip[], first: Clip): Promise<EncodedFile> {
  const params = withoutPassing(run, ['v', 'a']);
  const { basename } = first.file;
  const hasAudio = clips.some(({ audio }) => audio) || Boolean(params.ffmpeg?.filter_complex);
  const encoding = planEncoding(params, { hasAudio });
  if (encoding.graph) return encodeOwnGraph(run, encoding, clips, basename);

  const rates = clips.map(({ video }) => video.frameRate);
  const sound = commonFormatOf(clips);
  const request = { lead: first.video, rates, hasStills: false, sound, params, encoding };
  const stage = planStage(request, run.limits);
  const sounds = await decodeSounds(during(run, 0, DECODING), encoding.audio ? clips : [], sound);
  const fades = { picture: params.video_fade_seconds, sound: params.audio_fade_seconds };
  const shots = clips.map((clip) => clipFootage(run, clip, sounds.get(clip), stage));
  const film = sequence(shots, jointsOf(params, stage, fades), stage);

  const seconds = secondsOf(film, stage);
  const chapters = clips.map(({ file }, index) => ({
    title: file.basename,
    start: (film.placements[index]?.start ?? 0) / perSecond(stage.rate),
  }));
  const inputs = [
    ...pictureInputs(run, film, stage, encoding),
    ...soundInputs(soundtrackOf(film, stage), sound, encoding),
    ...(params.chapter_markers ? await chapterInputs(run, chapters, seconds, encoding) : []),
  ];
  return render(during(run, DECODING, 1), encoding, inputs, { basename, seconds });
}

export default concatVideo;
