import { decodeText, encodingOf } from '@millrace/assembly';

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
  if (encodingOf(sample) === 'utf-8') return !hasBinaryCode(sample);
  const text = decodeText(sample);
  // Binary data that opens like UTF-16 soon has an invalid unit. The cut may leave one at the end.
  return !text.slice(0, -1).includes('\uFFFD') && !hasBinaryCode(Buffer.from(text));
}

function hasBinaryCode(bytes: Buffer): boolean {
  for (let index = 0; index < bytes.length; index++) {
    const code = bytes[index] ?? 0;
    if (code < 32 && (CONTROLS_IN_TEXT & (1 << code)) === 0) return true;
  }
  return false;
}
