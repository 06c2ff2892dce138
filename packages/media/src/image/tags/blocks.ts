import type { Metadata } from 'sharp';

/** The places where an image keeps tags, as they are in the file. */
export interface TagBlocks {
  /** A small TIFF file. */
  exif?: Buffer;
  xmp?: Buffer;
  /** Bare records, where they are not among Photoshop's resources. */
  iptc?: Buffer;
  icc?: Buffer;
  /** Photoshop's image resources, which hold IPTC records and clipping paths. */
  photoshop?: Buffer;
}

export const RESOURCE = { iptc: 0x404, icc: 0x40f, exif: 0x422, xmp: 0x424, clippingPath: 0xbb7 };

const EXIF_LABEL = 'Exif\0\0';

export function blocksOf({ exif, xmp, iptc, tifftagPhotoshop }: Metadata): TagBlocks {
  const isLabelled = exif?.toString('latin1', 0, EXIF_LABEL.length) === EXIF_LABEL;
  const bare = isLabelled ? exif.subarray(EXIF_LABEL.length) : exif;
  return { exif: bare, xmp, iptc, photoshop: tifftagPhotoshop };
}

/** A PSD keeps all of its tags among its resources. */
export function photoshopBlocks(photoshop: Buffer): TagBlocks {
  const resources = readResources(photoshop);
  const [exif, xmp, icc] = [RESOURCE.exif, RESOURCE.xmp, RESOURCE.icc].map((id) =>
    resources.get(id),
  );
  return { exif, xmp, icc, photoshop };
}

/** Each has a signature, an id, a name and its data. The last two are padded to an even length. */
export function readResources(block: Buffer): Map<number, Buffer> {
  const resources = new Map<number, Buffer>();
  let at = 0;
  while (at + 12 <= block.length && block.toString('latin1', at, at + 4) === '8BIM') {
    const start = at + 6 + evenUp(1 + block.readUInt8(at + 6)) + 4;
    if (start > block.length) break;
    const length = block.readUInt32BE(start - 4);
    resources.set(block.readUInt16BE(at + 4), block.subarray(start, start + length));
    at = start + evenUp(length);
  }
  return resources;
}

function evenUp(length: number): number {
  return length + (length % 2);
}
