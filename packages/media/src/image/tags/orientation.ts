const ORIENTATION_TAG = 0x0112;
const TAG_BYTES = 12;

/** Damage to the EXIF block costs the orientation, never the image's size. */
export function exifOrientation(exif: Buffer): number | null {
  const at = findOrientation(exif);
  const value = at === null ? 0 : readNumber(exif, at, 2);
  return value >= 1 && value <= 8 ? value : null;
}

/** A copy of the block, for pixels that are upright already. */
export function withoutTurn(exif: Buffer): Buffer {
  const copy = Buffer.from(exif);
  const at = findOrientation(exif);
  if (at !== null) copy.set(isLittleEndian(exif) ? [1, 0] : [0, 1], at);
  return copy;
}

function findOrientation(exif: Buffer): number | null {
  if (exif.length < 8) return null;
  const first = readNumber(exif, 4, 4) + 2;
  if (first > exif.length) return null;
  const end = Math.min(exif.length, first + TAG_BYTES * readNumber(exif, first - 2, 2));
  for (let at = first; at + TAG_BYTES <= end; at += TAG_BYTES) {
    if (readNumber(exif, at, 2) === ORIENTATION_TAG) return at + 8;
  }
  return null;
}

function readNumber(exif: Buffer, at: number, bytes: number): number {
  return isLittleEndian(exif) ? exif.readUIntLE(at, bytes) : exif.readUIntBE(at, bytes);
}

function isLittleEndian(exif: Buffer): boolean {
  return exif[0] === 0x49;
}
