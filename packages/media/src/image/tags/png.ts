import { crc32, deflateSync, inflateSync } from 'node:zlib';
import type { TagBlocks } from './blocks.ts';
import { withoutTurn } from './orientation.ts';

const XMP_KEYWORD = 'XML:com.adobe.xmp\0';
const MAX_XMP_BYTES = 1024 * 1024;
/** The signature and the IHDR chunk. */
const HEADER_BYTES = 33;

/** The packet in a tEXt, zTXt or iTXt chunk. What stands before it is left for the reader to skip. */
export function xmpOfTextChunk(type: string, body: Buffer): Buffer {
  const rest = body.subarray(XMP_KEYWORD.length);
  const isDeflated = type === 'zTXt' || (type === 'iTXt' && rest[0] === 1);
  if (!isDeflated) return rest;
  // iTXt has a flag, a method, a language and a translated keyword. zTXt has only the method.
  const start = type === 'zTXt' ? 1 : rest.indexOf(0, rest.indexOf(0, 2) + 1) + 1;
  try {
    return inflateSync(rest.subarray(start), { maxOutputLength: MAX_XMP_BYTES });
  } catch {
    return Buffer.alloc(0);
  }
}

/** Adds a profile and tags to a PNG that has none, and whose pixels are upright. */
export function withTagChunks(png: Buffer, { icc, exif, xmp }: TagBlocks): Buffer {
  const chunks = [
    icc && chunk('iCCP', 'icc\0\0', deflateSync(icc)),
    exif && chunk('eXIf', '', withoutTurn(exif)),
    xmp && chunk('iTXt', `${XMP_KEYWORD}\0\0\0\0`, xmp),
  ].filter((made) => made !== undefined);
  if (chunks.length === 0) return png;
  return Buffer.concat([png.subarray(0, HEADER_BYTES), ...chunks, png.subarray(HEADER_BYTES)]);
}

function chunk(type: string, opening: string, data: Buffer): Buffer {
  const word = Buffer.alloc(4);
  const bytes = Buffer.concat([word, Buffer.from(type + opening, 'latin1'), data, word]);
  bytes.writeUInt32BE(opening.length + data.length);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}
