import { MediaError, perSecond } from '@millrace/media';
import { jointsOf, kept, sequence, stack, type Footage } from '../../montage/footage.ts';
import { frameBytesOf, type FrameFormat } from '../../montage/frames.ts';
import { layerOf, looped, mixed, type Sound } from '../../montage/sound.ts';
import { samplesPerFrame, type Stage } from '../../montage/stage.ts';
import { turnsOf } from '../../montage/timeline.ts';
import type { Params } from './params.ts';
import { lengthOf, type Timing } from './timing.ts';

export interface Shot {
  footage: Footage;
  format: FrameFormat;
  /** A still has no length of its own. */
  isStill: boolean;
}

interface TimedShot extends Shot {
  /** In frames, which need not be whole. */
  length: number;
}

export interface Material {
  main: readonly Shot[];
  preRoll: readonly Shot[];
  postRoll: readonly Shot[];
  audio: readonly Sound[];
}

/** Each costs an entry in a list, however short it is. */
const MAX_TURNS = 100_000;
/** For the frames of shots that repeat. Those that don't fit are decoded each time. */
const MAX_KEPT_BYTES = 128 * 1024 * 1024;

/** The whole film. It throws a `MediaError`. */
export function compose(material: Material, params: Params, stage: Stage): Footage {
  const main = withAudio(mainPictures(material, params, stage), material.audio, params, stage);
  const stillLength = Math.max(1, Math.round(perSecond(stage.rate) / params.framerate));
  const roll = ({ footage, isStill }: Shot): Footage =>
    isStill ? { ...footage, length: stillLength } : footage;
  const shots = [...material.preRoll.map(roll), main, ...material.postRoll.map(roll)];
  return sequence(shots, jointsOf(params, stage), stage);
}

function mainPictures({ main, audio }: Material, params: Params, stage: Stage): Footage {
  const shots = timed(main, params, stage);
  const timing = timingOf(main, params);
  const length = mainLength(shots, audio, timing, params, stage);
  const filling = (list: readonly TimedShot[], room: number, frame: FrameFormat): Footage => {
    // What crossfades take away is made up by the last picture, and not by a new round.
    const isShort = Math.round(list.reduce((total, shot) => total + shot.length, 0)) < length;
    const changes = list.length > 1 || !list[0]?.isStill;
    const repeats = (params.loop || timing === 'flexible') && isShort && changes;
    const played = repeats ? withKeptFrames(list, room) : list;
    return { ...inTurns(played, repeats ? length : 0, params, { ...stage, frame }), length };
  };
  if (!params.vstack) return filling(shots, MAX_KEPT_BYTES, stage.frame);
  const rows = shots.map((shot) => ({
    format: shot.format,
    footage: filling([shot], MAX_KEPT_BYTES / shots.length, shot.format),
  }));
  return stack(rows, length, stage);
}

function timed(shots: readonly Shot[], params: Params, stage: Stage): TimedShot[] {
  let image = 0;
  const nextImage = (): number =>
    (params.image_durations[image++] ?? 1 / params.framerate) * perSecond(stage.rate);
  return shots.map((shot) => ({
    ...shot,
    length: shot.isStill ? nextImage() : shot.footage.length,
  }));
}

function timingOf(shots: readonly Shot[], params: Params): Timing {
  const stills = shots.filter(({ isStill }) => isStill).length;
  if (stills > 0 && params.image_durations.length > 0) return 'fixed';
  return stills === shots.length ? 'flexible' : 'own';
}

function mainLength(
  shots: readonly TimedShot[],
  sounds: readonly Sound[],
  timing: Timing,
  params: Params,
  stage: Stage,
): number {
  const rate = perSecond(stage.rate);
  const isShortest = params.ffmpeg?.shortest === true;
  // An image above or below a video stays for as long as the video does.
  const rows = shots.filter(({ isStill }) => timing !== 'own' || !isStill);
  const pictures = params.vstack
    ? (isShortest ? Math.min : Math.max)(...rows.map(({ length }) => length))
    : inTurns(shots, 0, params, stage).length;
  const samples = sounds.reduce((longest, { length }) => Math.max(longest, length), 0);
  const audioEnd = params.audio_delay * rate + samples / samplesPerFrame(stage);
  const lengths = {
    asked: params.duration === undefined ? null : params.duration * rate,
    pictures,
    audio: sounds.length > 0 ? audioEnd : null,
  };
  return Math.max(1, Math.round(lengthOf(lengths, timing, isShortest)));
}

function inTurns(
  shots: readonly TimedShot[],
  repeatUntil: number,
  params: Params,
  stage: Stage,
): Footage {
  const joints = jointsOf(params, stage);
  const lengths = shots.map(({ length }) => length);
  const turns: Footage[] = [];
  let count = 0;
  for (const { index, length } of turnsOf(lengths, joints.picture, repeatUntil)) {
    if (++count > Math.max(MAX_TURNS, shots.length)) {
      throw new MediaError(`the pictures would change more than ${MAX_TURNS} times`);
    }
    if (length > 0) turns.push({ ...(shots[index] as Shot).footage, length });
  }
  return sequence(turns, joints, stage);
}

function withKeptFrames(shots: readonly TimedShot[], maxBytes: number): TimedShot[] {
  let room = maxBytes;
  return shots.map((shot) => {
    const bytes = shot.footage.length * frameBytesOf(shot.format);
    if (bytes > room) return shot;
    room -= bytes;
    return { ...shot, footage: kept(shot.footage) };
  });
}

function withAudio(
  pictures: Footage,
  audio: readonly Sound[],
  params: Params,
  stage: Stage,
): Footage {
  const start = Math.round(params.audio_delay * stage.sound.sampleRate);
  const end = Math.round(pictures.length * samplesPerFrame(stage));
  const added = audio.map((sound) =>
    layerOf(params.loop ? looped(sound, Math.max(0, end - start), stage.sound) : sound, { start }),
  );
  const own = pictures.sound ? [layerOf(pictures.sound)] : [];
  return { ...pictures, sound: mixed([...own, ...added], stage.sound) };
}
