import type { Pixels, Rectangle } from '@millrace/media';

/** A channel below this is ink. Scans and JPEGs have paper that is not quite white. */
const PAPER = 245;

/** The smallest rectangle that holds all that isn't white. Null for a blank page. */
export function inkBounds({ data, width, height, channels }: Pixels): Rectangle | null {
  const stride = width * channels;
  let [left, right, top, bottom] = [width, -1, height, -1];
  for (let y = 0; y < height; y++) {
    const row = data.subarray(y * stride, (y + 1) * stride);
    let first = 0;
    while (first < stride && (row[first] ?? 0) >= PAPER) first++;
    if (first === stride) continue;
    let last = stride - 1;
    while ((row[last] ?? 0) >= PAPER) last--;
    left = Math.min(left, Math.floor(first / channels));
    right = Math.max(right, Math.floor(last / channels));
    top = Math.min(top, y);
    bottom = y;
  }
  return bottom < 0 ? null : { left, top, width: right - left + 1, height: bottom - top + 1 };
}
