/** How far back a deflate stream can refer. */
export const WINDOW_BYTES = 32 * 1024;

/**
 * Words are noted at one stride and looked up at another. The strides share no factor, so a repeat
 * has the same chance of being seen whatever its distance.
 */
const NOTE_STRIDE = 31;
const LOOKUP_STRIDE = 32;
const WORD_BYTES = 4;
const HASH_BITS = 12;
const HASH_FACTOR = 0x9e3779b1;

/** Each is a share of the bytes. */
export interface Redundancy {
  /** What repeats something within the window. What repeats many times counts more than once. */
  repeated: number;
  /** What shorter codes for the frequent byte values would save. */
  skewed: number;
}

/**
 * Estimates what deflate can gain from a sample spread over all of `bytes`. It takes a few
 * percent of the time that deflate needs to find out that there is nothing to gain.
 */
export function estimateRedundancy(bytes: Buffer): Redundancy {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return { repeated: repeatedShare(view), skewed: skewedShare(view) };
}

function repeatedShare(view: DataView): number {
  const lastSeenAt = new Int32Array(1 << HASH_BITS);
  const end = view.byteLength - WORD_BYTES;
  let repeats = 0;
  let noted = 0;
  for (let at = LOOKUP_STRIDE; at <= end; at += LOOKUP_STRIDE) {
    for (; noted < at; noted += NOTE_STRIDE) lastSeenAt[slotOf(view.getInt32(noted))] = noted;
    const word = view.getInt32(at);
    const earlier = lastSeenAt[slotOf(word)] ?? 0;
    // The words are compared first: they rarely match, so the processor predicts the branch.
    if (view.getInt32(earlier) === word && at - earlier < WINDOW_BYTES) repeats++;
  }
  return (repeats * NOTE_STRIDE * LOOKUP_STRIDE) / view.byteLength;
}

function slotOf(word: number): number {
  return Math.imul(word, HASH_FACTOR) >>> (32 - HASH_BITS);
}

function skewedShare(view: DataView): number {
  const counts = new Uint32Array(256);
  for (let at = 0; at < view.byteLength; at += NOTE_STRIDE) {
    const value = view.getUint8(at);
    counts[value] = (counts[value] ?? 0) + 1;
  }
  const total = Math.ceil(view.byteLength / NOTE_STRIDE);
  let entropy = 0;
  for (const count of counts) if (count > 0) entropy -= (count / total) * Math.log2(count / total);
  return 1 - entropy / 8;
}
