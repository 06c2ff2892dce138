/** Times here are counted in the units of the medium: frames of a picture, samples of a sound. */

/** How one piece gives way to the next. */
export interface Joint {
  /** How long the one takes to fade out, and the other to fade in. */
  fade: number;
  /** Whether they do so at the same time, which shortens the whole. */
  overlaps: boolean;
}

export interface Placement {
  start: number;
  length: number;
  fadeIn: number;
  fadeOut: number;
}

/** No fade takes more than half of a piece, so at most two pieces ever play at once. */
function fadeBeside(own: number, neighbour: number | undefined, joint: Joint): number {
  if (neighbour === undefined) return 0;
  if (!joint.overlaps) return Math.min(joint.fade, own / 2);
  return Math.floor(Math.min(Math.round(joint.fade), own / 2, neighbour / 2));
}

/** Puts pieces one after the other. Nothing fades at the two ends. */
export function layOut(lengths: readonly number[], joint: Joint): Placement[] {
  let end = 0;
  return lengths.map((length, index) => {
    const fadeIn = fadeBeside(length, lengths[index - 1], joint);
    const start = end - (joint.overlaps ? fadeIn : 0);
    end = start + length;
    return { start, length, fadeIn, fadeOut: fadeBeside(length, lengths[index + 1], joint) };
  });
}

export function endOf(placements: readonly Pick<Placement, 'start' | 'length'>[]): number {
  return placements.reduce((end, { start, length }) => Math.max(end, start + length), 0);
}

/** From 0 to 1, at an offset into a piece. The levels of two pieces that overlap add up to 1. */
export function levelAt({ length, fadeIn, fadeOut }: Placement, offset: number): number {
  if (offset < fadeIn) return offset / fadeIn;
  return length - offset < fadeOut ? (length - offset) / fadeOut : 1;
}

/** In another unit. Each edge is rounded by itself, so errors don't add up from piece to piece. */
export function rescaled(placement: Placement, factor: number): Placement {
  const start = Math.round(placement.start * factor);
  return {
    start,
    length: Math.round((placement.start + placement.length) * factor) - start,
    fadeIn: placement.fadeIn * factor,
    fadeOut: placement.fadeOut * factor,
  };
}

export interface Turn {
  /** Of the piece. */
  index: number;
  length: number;
}

/**
 * The pieces in turn, each for a whole number of units: once, and then again from the first until
 * they reach `repeatUntil`. One that falls between two units has a length of 0.
 */
export function* turnsOf(
  lengths: readonly number[],
  joint: Joint,
  repeatUntil = 0,
): Generator<Turn> {
  let [due, given, end] = [0, 0, 0];
  let previous: number | undefined;
  for (let turn = 0; turn < lengths.length || end < repeatUntil; turn++) {
    const index = turn % lengths.length;
    due += lengths[index] ?? 0;
    const length = Math.max(1, Math.round(due)) - given;
    yield { index, length };
    if (length === 0) continue;
    given += length;
    end += length - (joint.overlaps ? fadeBeside(length, previous, joint) : 0);
    previous = length;
  }
}
