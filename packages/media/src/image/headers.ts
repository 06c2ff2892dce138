import type { FileReader } from '../file-reader.ts';
import { MediaError } from '../media-file.ts';
import { exifOrientation } from './tags/orientation.ts';
import { photoshopBlocks, type TagBlocks } from './tags/blocks.ts';
import { xmpOfTextChunk } from './tags/png.ts';

export interface ImageHeader {
  /** As stored, before any EXIF rotation. */
  width: number;
  height: number;
  frames: number;
  colorspace: string | null;
  /** The EXIF value, from 1 to 8. */
  orientation: number | null;
  tags: TagBlocks;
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
const MAX_BLOCK_BYTES = 1024 * 1024;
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
/** By marker, the segments that hold tags, each with the label that it opens with. */
const JPEG_TAG_SEGMENTS = new Map<number, [keyof TagBlocks, string][]>([
  [
    0xe1,
    [
      ['exif', 'Exif\0\0'],
      ['xmp', 'http://ns.adobe.com/xap/1.0/\0'],
    ],
  ],
  [0xed, [['photoshop', 'Photoshop 3.0\0']]],
]);
const JPEG_COLORSPACES: Record<number, string> = { 1: 'Gray', 3: 'sRGB', 4: 'CMYK' };

async function readJpeg(reader: FileReader): Promise<ImageHeader> {
  const tags: TagBlocks = {};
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
      return still(width, height, colorspace, tags);
    }
    const length = segment.readUInt16BE(2);
    for (const [kind, label] of JPEG_TAG_SEGMENTS.get(marker) ?? []) {
      const body = await reader.read(at + 4, Math.max(0, length - 2));
      if (body.toString('latin1', 0, label.length) !== label) continue;
      const [block, earlier] = [body.subarray(label.length), tags[kind]];
      // Only Photoshop's resources go on from one segment to the next.
      if (!earlier) tags[kind] = block;
      else if (kind === 'photoshop' && earlier.length < MAX_BLOCK_BYTES) {
        tags[kind] = Buffer.concat([earlier, block]);
      }
    }
    at += 2 + length;
  }
  throw new MediaError(DAMAGED);
}

const PNG_COLOR_BIT = 2;

async function readPng(reader: FileReader): Promise<ImageHeader> {
  const { head } = reader;
  if (head.toString('latin1', 12, 16) !== 'IHDR') throw new MediaError(DAMAGED);
  const colorspace = head.readUInt8(25) & PNG_COLOR_BIT ? 'sRGB' : 'Gray';
  const tags: TagBlocks = {};
  let frames = 1;
  for (let at = 8, count = 0; count < MAX_SEGMENTS; count++) {
    const chunk = await reader.read(at, 12);
    const length = chunk.readUInt32BE(0);
    const type = chunk.toString('latin1', 4, 8);
    if (type === 'IDAT') {
      return { ...still(head.readUInt32BE(16), head.readUInt32BE(20), colorspace, tags), frames };
    }
    const body = (): Promise<Buffer> => reader.read(at + 8, Math.min(length, MAX_BLOCK_BYTES));
    if (type === 'acTL') frames = chunk.readUInt32BE(8);
    if (type === 'eXIf') tags.exif ??= await body();
    if (type.endsWith('Xt') && chunk.toString('latin1', 8) === 'XML:') {
      tags.xmp ??= xmpOfTextChunk(type, await body());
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

function readIco({ head }: FileReader): ImageHeader {
  const { width, height } = largestIcon(head);
  return still(width, height, 'sRGB');
}

/** An icon file holds several sizes, and each in several colour depths. A side of 0 means 256. */
export function largestIcon(head: Buffer): { index: number; width: number; height: number } {
  let best = { index: 0, width: 0, height: 0, depth: 0 };
  for (let index = 0; index < head.readUInt16LE(4); index++) {
    const at = 6 + 16 * index;
    const [width, depth] = [head.readUInt8(at) || 256, head.readUInt16LE(at + 6)];
    if (width > best.width || (width === best.width && depth > best.depth)) {
      best = { index, width, height: head.readUInt8(at + 1) || 256, depth };
    }
  }
  return best;
}

const PSD_COLORSPACES = ['Gray', 'Gray', 'sRGB', 'sRGB', 'CMYK', null, null, null, 'Gray', 'Lab'];

async function readPsd(reader: FileReader): Promise<ImageHeader> {
  const { head } = reader;
  const colorspace = PSD_COLORSPACES[head.readUInt16BE(24)] ?? null;
  const at = psdResourcesAt(head);
  const length = (await reader.read(at, 4)).readUInt32BE(0);
  const resources = await reader.read(at + 4, Math.min(length, MAX_BLOCK_BYTES));
  return still(
    head.readUInt32BE(18),
    head.readUInt32BE(14),
    colorspace,
    photoshopBlocks(resources),
  );
}

/** They follow the fixed header and the colour table, and open with their length. */
export function psdResourcesAt(head: Buffer): number {
  return 30 + head.readUInt32BE(26);
}

function still(
  width: number,
  height: number,
  colorspace: string | null,
  tags: TagBlocks = {},
): ImageHeader {
  const orientation = tags.exif ? exifOrientation(tags.exif) : null;
  return { width, height, frames: 1, colorspace, orientation, tags };
}
