import type { FileReader } from './file-reader.ts';

/** Enough for a day of video in one-second fragments. */
const MAX_BOXES = 200_000;
/** Writers to a pipe can't go back to fill in a size, and leave a number about this large. */
const OPEN_ENDED = 0x7f000000;
const MAX_OGG_PAGE_BYTES = 65_307;

/**
 * How a file is cut short by its own container's account, or null. Decoders play most cut-off files
 * without a complaint, and some formats have no decoder here.
 */
export async function findShortfall(reader: FileReader, mime: string): Promise<string | null> {
  const [{ size }, declared] = [reader.file, await declaredSize(reader, mime)];
  return declared > size ? `the file is cut short, at ${size} of ${declared} bytes` : null;
}

/** The least size that a file must have, or 0 if it gives none. */
async function declaredSize(reader: FileReader, mime: string): Promise<number> {
  const { head } = reader;
  if (head.length < 12) return 0;
  if (head.toString('latin1', 4, 8) === 'ftyp') return endOfBoxes(reader);
  if (mime === 'image/bmp') return head.readUInt32LE(2);
  switch (head.toString('latin1', 0, 4)) {
    case 'RIFF':
      return endOfChunk(head.readUInt32LE(4));
    case 'FORM':
      return endOfChunk(head.readUInt32BE(4));
    case 'OggS':
      return endOfLastPage(reader);
    case 'GIF8':
      return endOfGifBlocks(reader);
    case '8BPS':
      return endOfPsdSections(reader);
    default:
      return 0;
  }
}

/** Some writers count the chunk's own 8-byte header in its length, so that much is forgiven. */
function endOfChunk(length: number): number {
  return length >= OPEN_ENDED ? 0 : length;
}

/** MP4, QuickTime, HEIC and AVIF are a run of boxes, each with its size in front. */
async function endOfBoxes(reader: FileReader): Promise<number> {
  let end = 0;
  for (let count = 0; count < MAX_BOXES; count++) {
    const box = await reader.read(end, 16);
    // What follows the last box, such as a phone's own trailer, is no box.
    if (box.length < 16 || !/^[a-z]{4}$/.test(box.toString('latin1', 4, 8))) break;
    const short = box.readUInt32BE(0);
    const size = short === 1 ? Number(box.readBigUInt64BE(8)) : short;
    if (size < 8) break;
    end += size;
  }
  return end;
}

async function endOfLastPage(reader: FileReader): Promise<number> {
  const start = Math.max(0, reader.file.size - MAX_OGG_PAGE_BYTES);
  const tail = await reader.read(start, MAX_OGG_PAGE_BYTES);
  const page = tail.lastIndexOf('OggS\0', undefined, 'latin1');
  if (page < 0) return 0;
  const table = page + 27;
  const segments = tail[table - 1] ?? 0;
  const body = tail.subarray(table, table + segments).reduce((sum, length) => sum + length, 0);
  return start + table + segments + body;
}

const GIF_EXTENSION = 0x21;
const GIF_FRAME = 0x2c;

async function endOfGifBlocks(reader: FileReader): Promise<number> {
  let end = 13 + paletteBytes(reader.head[10]);
  for (;;) {
    const block = await reader.read(end, 10);
    if (block.length === 0) return end;
    if (block[0] === GIF_EXTENSION) end += 2;
    else if (block[0] === GIF_FRAME) end += 11 + paletteBytes(block[9]);
    else return end;
    // The block's data is a run of pieces, each with its length in front, up to an empty one.
    for (let length = 1; length > 0; end += 1 + length)
      length = (await reader.read(end, 1))[0] ?? 0;
  }
}

function paletteBytes(flags = 0): number {
  return flags & 0x80 ? 3 * 2 ** ((flags & 7) + 1) : 0;
}

/** Colours, resources and layers each have their length in front. The flattened copy has none. */
async function endOfPsdSections(reader: FileReader): Promise<number> {
  const isLargeFormat = reader.head[5] === 2;
  let end = 26;
  for (const lengthBytes of [4, 4, isLargeFormat ? 8 : 4]) {
    const length = await reader.read(end, lengthBytes);
    end += lengthBytes + length.reduce((value, byte) => value * 256 + byte, 0);
  }
  return end;
}
