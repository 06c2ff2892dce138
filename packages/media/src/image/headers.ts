import type { FileReader } from '../file-reader.ts';
import { MediaError } from '../media-file.ts';

export interface ImageHeader {
  /** As stored, before any EXIF rotation. */
  width: number;
  height: number;
  frames: number;
  colorspace: string | null;
  /** The EXIF value, from 1 to 8. */
  orientation: number | null;
}

type HeaderReader = (reader: FileReader) => ImageHeader | Promise<ImageHeader>;

/**
 * sharp can't read BMP, ICO or PSD. It can read JPEG and PNG, but most uploads are one of the two,
 * and it costs half a millisecond a file and waits its turn in the thread pool.
 */
const HEADER_READERS = new Map<string, HeaderReader>([
  ['image/jpeg', readJpeg],
  ['image/png', readPng],
  ['image/bmp', readBmp],
  ['image/x-icon', readIco],
  ['image/vnd.adobe.photoshop', readPsd],
]);

/** Far more segments or chunks than any real file has before its pixels. */
const MAX_SEGMENTS = 10_000;
const DAMAGED = "the image's header is damaged or cut short";

/** Null for a format that has no reader here. */
export async function readHeader(reader: FileReader, mime: string): Promise<ImageHeader | null> {
  const read = HEADER_READERS.get(mime);
  if (!read) return null;
  try {
    const header = await read(reader);
    if (header.width < 1 || header.height < 1) throw new MediaError(DAMAGED);
    return header;
  } catch (error) {
    throw isOutOfBounds(error) ? new MediaError(DAMAGED) : error;
  }
}

function isOutOfBounds(error: unknown): boolean {
  const { code } = error as NodeJS.ErrnoException;
  return code === 'ERR_OUT_OF_RANGE' || code === 'ERR_BUFFER_OUT_OF_BOUNDS';
}

const JPEG_FRAME_MARKERS = new Set(
  [0, 1, 2, 3, 5, 6, 7, 9, 10, 11, 13, 14, 15].map((n) => 0xc0 + n),
);
const JPEG_APP1 = 0xe1;
const JPEG_COLORSPACES: Record<number, string> = { 1: 'Gray', 3: 'sRGB', 4: 'CMYK' };

async function readJpeg(reader: FileReader): Promise<ImageHeader> {
  let orientation: number | null = null;
  for (let at = 2, count = 0; count < MAX_SEGMENTS; count++) {
    const segment = await reader.read(at, 10);
    const marker = segment.readUInt8(1);
    // Decoders skip padding and stray bytes between segments.
    if (segment[0] !== 0xff || marker === 0xff || marker === 0) {
      at += 1;
      continue;
    }
    if (JPEG_FRAME_MARKERS.has(marker)) {
      const [height, width] = [segment.readUInt16BE(5), segment.readUInt16BE(7)];
      const colorspace = JPEG_COLORSPACES[segment.readUInt8(9)] ?? null;
      return { width, height, frames: 1, colorspace, orientation };
    }
    const length = segment.readUInt16BE(2);
    if (marker === JPEG_APP1 && segment.toString('latin1', 4, 9) === 'Exif\0') {
      orientation ??= exifOrientation(await reader.read(at + 10, Math.max(0, length - 8)));
    }
    at += 2 + length;
  }
  throw new MediaError(DAMAGED);
}

const PNG_COLOR_BIT = 2;
const MAX_EXIF_BYTES = 64 * 1024;

async function readPng(reader: FileReader): Promise<ImageHeader> {
  const { head } = reader;
  if (head.toString('latin1', 12, 16) !== 'IHDR') throw new MediaError(DAMAGED);
  const colorspace = head.readUInt8(25) & PNG_COLOR_BIT ? 'sRGB' : 'Gray';
  const header = still(head.readUInt32BE(16), head.readUInt32BE(20), colorspace);
  for (let at = 8, count = 0; count < MAX_SEGMENTS; count++) {
    const chunk = await reader.read(at, 12);
    const length = chunk.readUInt32BE(0);
    const type = chunk.toString('latin1', 4, 8);
    if (type === 'IDAT') return header;
    if (type === 'acTL') header.frames = chunk.readUInt32BE(8);
    if (type === 'eXIf') {
      const exif = await reader.read(at + 8, Math.min(length, MAX_EXIF_BYTES));
      header.orientation = exifOrientation(exif);
    }
    at += 12 + length;
  }
  throw new MediaError(DAMAGED);
}

const OS2_HEADER_BYTES = 12;

function readBmp({ head }: FileReader): ImageHeader {
  if (head.readUInt32LE(14) === OS2_HEADER_BYTES) {
    return still(head.readUInt16LE(18), head.readUInt16LE(20), 'sRGB');
  }
  // A negative height means that the rows run from the top.
  return still(head.readInt32LE(18), Math.abs(head.readInt32LE(22)), 'sRGB');
}

/** An icon file holds several sizes: this is the largest. A side of 0 means 256. */
function readIco({ head }: FileReader): ImageHeader {
  let largest = still(0, 0, 'sRGB');
  for (let index = 0; index < head.readUInt16LE(4); index++) {
    const at = 6 + 16 * index;
    const width = head.readUInt8(at) || 256;
    if (width > largest.width) largest = still(width, head.readUInt8(at + 1) || 256, 'sRGB');
  }
  return largest;
}

const PSD_COLORSPACES = ['Gray', 'Gray', 'sRGB', 'sRGB', 'CMYK', null, null, null, 'Gray', 'Lab'];

function readPsd({ head }: FileReader): ImageHeader {
  const colorspace = PSD_COLORSPACES[head.readUInt16BE(24)] ?? null;
  return still(head.readUInt32BE(18), head.readUInt32BE(14), colorspace);
}

function still(width: number, height: number, colorspace: string | null): ImageHeader {
  return { width, height, frames: 1, colorspace, orientation: null };
}

const ORIENTATION_TAG = 0x0112;
const TAG_BYTES = 12;

/** EXIF is a small TIFF file. Damage to it costs the orientation, never the image's size. */
function exifOrientation(tiff: Buffer): number | null {
  if (tiff.length < 8) return null;
  const isLittleEndian = tiff.toString('latin1', 0, 2) === 'II';
  const read = (at: number, bytes: number): number =>
    isLittleEndian ? tiff.readUIntLE(at, bytes) : tiff.readUIntBE(at, bytes);
  const first = read(4, 4) + 2;
  if (first > tiff.length) return null;
  const end = Math.min(tiff.length, first + TAG_BYTES * read(first - 2, 2));
  for (let at = first; at + TAG_BYTES <= end; at += TAG_BYTES) {
    if (read(at, 2) !== ORIENTATION_TAG) continue;
    const value = read(at + 8, 2);
    return value >= 1 && value <= 8 ? value : null;
  }
  return null;
}
