const SAMPLE_BYTES = 4096;

/** Bell, backspace, tab to carriage return, DOS's end of file and escape, as bits of a mask. */
const CONTROLS_IN_TEXT = [7, 8, 9, 10, 11, 12, 13, 26, 27].reduce(
  (mask, code) => mask | (1 << code),
  0,
);

/**
 * Whether a file with this head is text, in any encoding. Legacy encodings give a meaning to nearly
 * every high byte, so only control codes tell text from binary data.
 */
export function isText(head: Buffer): boolean {
  const sample = head.subarray(0, SAMPLE_BYTES);
  if (!utf16Order(sample)) return !hasBinaryCode(sample);
  const text = decodeText(sample.subarray(0, sample.length - (sample.length % 2)));
  // Binary data that opens like UTF-16 soon has half of a surrogate pair. The cut may make one too.
  return !/\p{Cs}./su.test(text) && !hasBinaryCode(Buffer.from(text));
}

/** Drops a byte order mark. Of a legacy encoding only the ASCII survives, which is all of markup. */
export function decodeText(bytes: Buffer): string {
  const order = utf16Order(bytes);
  if (!order) return bytes.toString('utf8').replace(/^\uFEFF/, '');
  const units = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % 2)));
  return (order === 'big' ? units.swap16() : units).toString('utf16le').replace(/^\uFEFF/, '');
}

/** From the byte order mark, or else from four opening characters whose high bytes are zero. */
export function utf16Order(bytes: Buffer): 'little' | 'big' | null {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'little';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'big';
  if ([1, 3, 5, 7].every((index) => bytes[index] === 0)) return 'little';
  if ([0, 2, 4, 6].every((index) => bytes[index] === 0)) return 'big';
  return null;
}

function hasBinaryCode(bytes: Buffer): boolean {
  for (let index = 0; index < bytes.length; index++) {
    const code = bytes[index] ?? 0;
    if (code < 32 && (CONTROLS_IN_TEXT & (1 << code)) === 0) return true;
  }
  return false;
}
