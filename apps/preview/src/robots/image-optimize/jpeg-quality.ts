const QUANTIZATION_MARKER = 0xdb;
const TABLE_ENTRIES = 64;
/** Of the luminance table in the JPEG standard's annex K, which encoders scale by the quality. */
const STANDARD_SUM = 3688;

/** The quality from 1 to 100 that a JPEG was written at. Null if its head doesn't tell. */
export function jpegQuality(head: Buffer): number | null {
  for (let at = 2; at + 5 + TABLE_ENTRIES <= head.length; at += 2 + head.readUInt16BE(at + 2)) {
    if (head[at] !== 0xff) return null;
    // The byte after the length is 0 for the first table with 8-bit entries.
    if (head[at + 1] !== QUANTIZATION_MARKER || head[at + 4] !== 0) continue;
    const sum = head
      .subarray(at + 5, at + 5 + TABLE_ENTRIES)
      .reduce((total, step) => total + step, 0);
    const percent = (100 * sum) / STANDARD_SUM;
    return Math.round(percent <= 100 ? 100 - percent / 2 : 5000 / percent);
  }
  return null;
}
