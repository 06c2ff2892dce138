import type { TransitionParams } from '@millrace/assembly';
import { perSecond } from '@millrace/media';
import { blackFrame, blended, piled, type Frame, type FrameFormat } from './frames.ts';
import { layerOf, mixed, type Sound } from './sound.ts';
import { samplesPerFrame, type Stage } from './stage.ts';
import { endOf, layOut, levelAt, rescaled, type Joint, type Placement } from './timeline.ts';

/** Picture and sound that start together. Nothing is decoded until its frames are asked for. */
export interface Footage {
  /** In frames. */
  length: number;
  /** At least one. Those past `length` are left out, and the last stays if they end before it. */
  frames: () => AsyncIterable<Frame>;
  sound: Sound | null;
}

/** In frames. Where the pictures overlap, so do the sounds. */
export interface Joints {
  picture: Joint;
  sound: Joint;
}

/** `fades` are in seconds, and hold where there is no transition. */
export function jointsOf(
  { transition, transition_duration: seconds }: TransitionParams,
  { rate }: Stage,
  fades = { picture: 0, sound: 0 },
): Joints {
  const jointOf = (plainFade: number): Joint => {
    const fade = { none: plainFade, crossfade: seconds, fade_to_black: seconds / 2 }[transition];
    return { fade: fade * perSecond(rate), overlaps: transition === 'crossfade' };
  };
  return { picture: jointOf(fades.picture), sound: jointOf(fades.sound) };
}

/** Exactly `length` of them. */
export async function* framesOf({ frames, length }: Footage): AsyncGenerator<Frame, void> {
  let count = 0;
  let last: Frame | undefined;
  for await (last of frames()) {
    yield last;
    if (++count === length) return;
  }
  for (; last && count < length; count++) yield last;
}

/**
 * One shot after the other. Each sound is placed by the frame at which its picture starts, so the
 * two can't drift apart. At most two shots are being decoded at a time.
 */
export function sequence(
  shots: readonly Footage[],
  joints: Joints,
  stage: Stage,
): Footage & { placements: Placement[] } {
  const lengths = shots.map(({ length }) => length);
  const placements = layOut(lengths, joints.picture);
  const layers = layOut(lengths, joints.sound).flatMap((placement, index) => {
    const sound = shots[index]?.sound;
    return sound ? [layerOf(sound, rescaled(placement, samplesPerFrame(stage)))] : [];
  });
  return {
    placements,
    length: endOf(placements),
    frames: () => spliced(shots, placements, stage.frame),
    sound: layers.length > 0 ? mixed(layers, stage.sound) : null,
  };
}

async function* spliced(
  shots: readonly Footage[],
  placements: readonly Placement[],
  format: FrameFormat,
): AsyncGenerator<Frame> {
  let black: Frame | undefined;
  let current: AsyncGenerator<Frame, void> | undefined;
  let outgoing: typeof current;
  try {
    for (const [index, placement] of placements.entries()) {
      [outgoing, current] = [current, framesOf(shots[index] as Footage)];
      const end = placements[index + 1]?.start ?? placement.start + placement.length;
      for (let offset = 0; offset < end - placement.start; offset++) {
        const frame = (await current.next()).value as Frame;
        // The shot before has frames left for as long as the two overlap.
        const behind = (await outgoing?.next())?.value;
        const level = levelAt(placement, offset);
        yield level === 1 ? frame : blended(behind ?? (black ??= blackFrame(format)), frame, level);
      }
      await outgoing?.return();
    }
  } finally {
    await Promise.all([outgoing?.return(), current?.return()]);
  }
}

/** Rows of one width, from top to bottom, with all of their sounds. */
export function stack(
  rows: readonly { footage: Footage; format: FrameFormat }[],
  length: number,
  stage: Stage,
): Footage {
  async function* frames(): AsyncGenerator<Frame> {
    const readers = rows.map(({ footage, format }) => ({
      format,
      reader: framesOf({ ...footage, length }),
    }));
    try {
      for (let count = 0; count < length; count++) {
        const reading = readers.map(async ({ reader, format }) => ({
          frame: (await reader.next()).value as Frame,
          format,
        }));
        yield piled(await Promise.all(reading));
      }
    } finally {
      await Promise.all(readers.map(({ reader }) => reader.return()));
    }
  }
  const layers = rows.flatMap(({ footage: { sound } }) => (sound ? [layerOf(sound)] : []));
  return { length, frames, sound: layers.length > 0 ? mixed(layers, stage.sound) : null };
}

/** Decodes it once and keeps its frames in memory, for footage that shows many times. */
export function kept(footage: Footage): Footage {
  const all: Frame[] = [];
  async function* frames(): AsyncGenerator<Frame> {
    if (all.length === 0) for await (const frame of framesOf(footage)) all.push(frame);
    yield* all;
  }
  return { ...footage, frames };
}

/** The sound of footage, which silence makes as long as the picture. */
export function soundtrackOf({ sound, length }: Footage, stage: Stage): Sound {
  const layers = sound ? [layerOf(sound)] : [];
  return mixed(layers, stage.sound, Math.round(length * samplesPerFrame(stage)));
}

export function secondsOf({ length }: Footage, { rate }: Stage): number {
  return length / perSecond(rate);
}
