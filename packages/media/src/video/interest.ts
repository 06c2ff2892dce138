const SAMPLES = 1024;
/** A difference in brightness, of 255, that noise and compression don't reach. */
const VISIBLE_CONTRAST = 16;
/** Above this brightness a flat frame is a colour, and no longer a fade. */
const LIT = 48;
const LIGHT_WEIGHT = 0.02;

/** A frame that scores this much shows something, so no other is looked at. */
export const TELLING = 0.1;

/**
 * The share of a frame that stands out from its main brightness, which is about 0 for a blank frame,
 * a fade or a lone title. Among such frames, one that isn't dark scores a little more.
 */
export function interestOf(rgba: Buffer): number {
  const pixels = rgba.length / 4;
  const lumas = Uint8Array.from({ length: SAMPLES }, (_, index) => {
    // Steps of the golden ratio spread over the frame and never fall in with its width.
    const at = 4 * Math.floor(((index * 0.618_033_988_75) % 1) * pixels);
    const [red = 0, green = 0, blue = 0] = rgba.subarray(at, at + 3);
    return 0.3 * red + 0.59 * green + 0.11 * blue;
  }).sort();
  const median = lumas[SAMPLES / 2] ?? 0;
  const standingOut = lumas.filter((luma) => Math.abs(luma - median) > VISIBLE_CONTRAST);
  return standingOut.length / SAMPLES + LIGHT_WEIGHT * Math.min(1, median / LIT);
}
