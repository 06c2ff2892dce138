import type { InputFile } from '@millrace/worker';

const LOSSY = /^image\/(jpeg|avif|hei[cf])$/;
/** How far a flat colour strays in a lossy format, of 255. */
const LOSSY_TOLERANCE = 6;

/** Tells whether the RGBA pixel at an offset in a row has this colour, whatever its alpha. */
export function colorMatcher(
  [r = 0, g = 0, b = 0]: Iterable<number>,
  { mime }: InputFile,
): (row: Buffer, at: number) => boolean {
  const tolerance = LOSSY.test(mime ?? '') ? LOSSY_TOLERANCE : 0;
  return (row, at) =>
    Math.abs((row[at] ?? 0) - r) <= tolerance &&
    Math.abs((row[at + 1] ?? 0) - g) <= tolerance &&
    Math.abs((row[at + 2] ?? 0) - b) <= tolerance;
}
