import { splitName } from '@millrace/assembly';
import type { FileReader } from '../file-reader.ts';
import { mimeOfOfficeZip } from './office-zip.ts';
import { mimeOfText, mimeOfTextName } from './text-mime.ts';
import { isText } from './text.ts';

export const UNKNOWN_MIME = 'application/octet-stream';

/** How far into a file named `.mp3` its first frame may be. Rippers leave padding before it. */
const MP3_PADDING_BYTES = 4096;
const BMP_HEADER_SIZES = new Set([12, 16, 40, 52, 56, 64, 108, 124]);

/** The commonest uploads. file-type would go on to walk a PNG's chunks and to inflate a gzip. */
const MIME_BY_SIGNATURE: readonly [string, string][] = [
  ['\x89PNG\r\n\x1a\n', 'image/png'],
  ['\xff\xd8\xff\xe0', 'image/jpeg'],
  ['\xff\xd8\xff\xe1', 'image/jpeg'],
  ['\xff\xd8\xff\xdb', 'image/jpeg'],
  ['\x1f\x8b\x08', 'application/gzip'],
];

/** Where file-type's name isn't the one that browsers send and that filters are written for. */
const USUAL_NAMES = new Map(
  Object.entries({
    'application/eps': 'application/postscript',
    'audio/ogg; codecs=opus': 'audio/ogg',
    'audio/vnd.dolby.dd-raw': 'audio/ac3',
    'audio/x-m4a': 'audio/mp4',
    'audio/x-ms-asf': 'audio/x-ms-wma',
    'video/MP1S': 'video/mpeg',
    'video/MP2P': 'video/mpeg',
    'video/matroska': 'video/x-matroska',
    'video/vnd.avi': 'video/x-msvideo',
    'video/x-ms-asf': 'video/x-ms-wmv',
  }),
);

/** The old Office formats share one container and one signature. */
const COMPOUND_FILE_BY_EXTENSION = new Map(
  Object.entries({
    doc: 'application/msword',
    dot: 'application/msword',
    msg: 'application/vnd.ms-outlook',
    msi: 'application/x-msi',
    pot: 'application/vnd.ms-powerpoint',
    pps: 'application/vnd.ms-powerpoint',
    ppt: 'application/vnd.ms-powerpoint',
    xls: 'application/vnd.ms-excel',
    xlt: 'application/vnd.ms-excel',
  }),
);

/** The type as far as bytes tell it. Whether a container holds video or only audio takes a probe. */
export async function sniffMime(reader: FileReader): Promise<string> {
  const { head, file } = reader;
  const extension = splitName(file.name).ext;
  if (head.length === 0) return mimeOfTextName(extension) ?? UNKNOWN_MIME;

  const opening = head.toString('latin1', 0, 8);
  const signed = MIME_BY_SIGNATURE.find(([signature]) => opening.startsWith(signature))?.[1];
  if (signed) return signed;
  // Before file-type, which is slowest on text and takes a CSV that opens with "BMW" for a bitmap.
  if (isText(head)) return mimeOfText(head, extension);

  const mime = await mimeOfBinary(head, extension);
  switch (mime) {
    case 'application/zip':
      return (await mimeOfOfficeZip(reader)) ?? mime;
    case 'application/x-cfb':
      return COMPOUND_FILE_BY_EXTENSION.get(extension) ?? mime;
    case 'image/bmp':
      return head.length >= 18 && BMP_HEADER_SIZES.has(head.readUInt32LE(14)) ? mime : UNKNOWN_MIME;
    case 'image/heif':
      return mimeOfHeif(head);
    case undefined:
      return mimeOfUnrecognised(head, extension);
    default:
      return USUAL_NAMES.get(mime) ?? mime;
  }
}

/** Loaded on first use: it takes a tenth of a second, and only uploads need it. */
let fileType: Promise<typeof import('file-type')> | undefined;

async function mimeOfBinary(head: Buffer, extension: string): Promise<string | undefined> {
  const { fileTypeFromBuffer } = await (fileType ??= import('file-type'));
  const mpegOffsetTolerance = extension === 'mp3' ? MP3_PADDING_BYTES : 0;
  try {
    const bytes = new Uint8Array(head.buffer, head.byteOffset, head.length);
    return (await fileTypeFromBuffer(bytes, { mpegOffsetTolerance }))?.mime;
  } catch {
    // It reads from memory, so only a malformed header can make it throw.
    return undefined;
  }
}

/** The generic brand leaves the codec to the compatible brands that follow it. */
function mimeOfHeif(head: Buffer): string {
  const brands = head.toString('latin1', 16, head.readUInt32BE(0));
  if (brands.includes('avif')) return 'image/avif';
  return brands.includes('heic') ? 'image/heic' : 'image/heif';
}

function mimeOfUnrecognised(head: Buffer, extension: string): string {
  const opening = head.toString('latin1', 0, 1024);
  // file-type gives up on a TIFF whose directory lies beyond the head, where most writers put it.
  if (opening.startsWith('II*\0') || opening.startsWith('MM\0*')) return 'image/tiff';
  if (opening.startsWith('PK\x03\x04')) return 'application/zip';
  // PDF readers look for the signature anywhere in the first kilobyte.
  if (extension === 'pdf' && opening.includes('%PDF-')) return 'application/pdf';
  return UNKNOWN_MIME;
}
