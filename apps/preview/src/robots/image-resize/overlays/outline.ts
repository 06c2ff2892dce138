import { setImmediate } from 'node:timers/promises';
import type { Pixels } from '@millrace/media';

/** As many as are worked through between two turns of the event loop. */
const SLICE_PIXELS = 250_000;

/** A mask of what lies outside the ink of a one-channel mask, and within `width` pixels of it. */
export async function outlineOf(ink: Pixels, width: number): Promise<Pixels> {
  const distances = new Float32Array(ink.data.length).fill(Infinity);
  const outline = Buffer.alloc(ink.data.length);
  // Two sweeps from opposite corners carry each pixel's distance to the ink on to its neighbours.
  for (const step of [1, -1]) {
    const last = distances.length - 1;
    for (let done = 0, at = step > 0 ? 0 : last; done <= last; done++, at += step) {
      const cover = (ink.data[at] ?? 0) / 255;
      const above = at - step * ink.width;
      const distance = Math.min(
        cover > 0 ? 1 - cover : (distances[at] ?? Infinity),
        (distances[at - step] ?? Infinity) + 1,
        (distances[above] ?? Infinity) + 1,
        (distances[above - 1] ?? Infinity) + Math.SQRT2,
        (distances[above + 1] ?? Infinity) + Math.SQRT2,
      );
      distances[at] = distance;
      outline[at] = 255 * Math.max(0, Math.min(1, width + 1 - distance) - cover);
      if (done % SLICE_PIXELS === 0) await setImmediate();
    }
  }
  return { ...ink, data: outline };
}
