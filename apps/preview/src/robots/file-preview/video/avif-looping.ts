const HEADER_BYTES = 8;

interface Box {
  type: string;
  /** A view of the file, with the box's header. */
  bytes: Buffer;
}

/**
 * Says in an animated AVIF whether it repeats, for which ffmpeg 5.1 has no option. It does if its
 * edit list has the flag for that, until its track's duration is over, and all ones mean never.
 */
export function withAvifLooping(avif: Buffer, loops: boolean): Buffer {
  const file = Buffer.from(avif);
  const movie = boxesIn(file).find(({ type }) => type === 'moov');
  // A single frame is written as a still image.
  if (!movie) return avif;
  const parts = childrenOf(movie).map((part) =>
    part.type === 'trak' ? trackWithLooping(part, loops) : part.bytes,
  );
  const amended = box('moov', parts);
  // The new description goes last and the old one becomes padding, so no offset of a frame moves.
  movie.bytes.fill(0, HEADER_BYTES).write('free', 4);
  return Buffer.concat([file, amended]);
}

function trackWithLooping(track: Box, loops: boolean): Buffer {
  const length = mediaLength(track);
  const parts = childrenOf(track).flatMap(({ type, bytes }) => {
    // Later versions of ffmpeg write an edit list of their own.
    if (type === 'edts') return [];
    if (type !== 'tkhd') return [bytes];
    const duration = bytes[HEADER_BYTES] === 1 ? bytes.subarray(36, 44) : bytes.subarray(28, 32);
    if (loops) duration.fill(0xff);
    else duration.fill(0).writeUInt32BE(length, duration.length - 4);
    return [bytes, box('edts', [editList(length, loops)])];
  });
  return box('trak', parts);
}

/** ffmpeg 5.1 states it only in the media's header, whose time scale is the movie's too. */
function mediaLength({ bytes }: Box): number {
  const header = bytes.indexOf('mdhd') + 4;
  return bytes.readUInt32BE(header + (bytes[header] === 1 ? 28 : 16));
}

/** One entry: all of the track, from its start, at its own speed. */
function editList(length: number, loops: boolean): Buffer {
  return box('elst', [words(loops ? 1 : 0, 1, length, 0, 0x1_0000)]);
}

function words(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, index) => bytes.writeUInt32BE(value, 4 * index));
  return bytes;
}

function box(type: string, parts: readonly Buffer[]): Buffer {
  const body = Buffer.concat(parts);
  return Buffer.concat([words(HEADER_BYTES + body.length), Buffer.from(type), body]);
}

function childrenOf({ bytes }: Box): Box[] {
  return boxesIn(bytes.subarray(HEADER_BYTES));
}

function boxesIn(bytes: Buffer): Box[] {
  const boxes: Box[] = [];
  for (let start = 0; start + HEADER_BYTES <= bytes.length;) {
    const end = start + Math.max(HEADER_BYTES, bytes.readUInt32BE(start));
    const type = bytes.toString('latin1', start + 4, start + HEADER_BYTES);
    boxes.push({ type, bytes: bytes.subarray(start, end) });
    start = end;
  }
  return boxes;
}
