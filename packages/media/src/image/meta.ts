import type { Meta } from '@millrace/assembly';
import type { FileReader } from '../file-reader.ts';
import { aspectRatio } from '../numbers.ts';
import { isDecodable } from './decode.ts';
import { readHeader, type ImageHeader } from './headers.ts';
import { loadSharp } from './sharp.ts';
import { withImageSource } from './source.ts';

export const UNKNOWN_IMAGE_META: Meta = {
  width: null,
  height: null,
  aspect_ratio: null,
  frame_count: null,
  colorspace: null,
  orientation: null,
};

const COLORSPACE_NAMES: Record<string, string> = {
  srgb: 'sRGB',
  rgb: 'sRGB',
  rgb16: 'sRGB',
  scrgb: 'sRGB',
  'b-w': 'Gray',
  grey16: 'Gray',
  cmyk: 'CMYK',
  lab: 'Lab',
  labs: 'Lab',
};

/** EXIF orientations from this one up turn the image on its side. */
const FIRST_SIDEWAYS = 5;

/** Decodes no pixels, so the pixel limit doesn't apply. */
export async function readImageMeta(reader: FileReader, mime: string): Promise<Meta> {
  const header = (await readHeader(reader, mime)) ?? (await readWithSharp(reader, mime));
  if (!header) return UNKNOWN_IMAGE_META;
  const isSideways = (header.orientation ?? 1) >= FIRST_SIDEWAYS;
  const width = isSideways ? header.height : header.width;
  const height = isSideways ? header.width : header.height;
  return {
    width,
    height,
    aspect_ratio: aspectRatio({ width, height }),
    frame_count: header.frames,
    colorspace: header.colorspace,
    orientation: header.orientation,
  };
}

async function readWithSharp(reader: FileReader, mime: string): Promise<ImageHeader | null> {
  // sharp has no decoder for HEIC's pixels, but it does read the container.
  if (!isDecodable(mime) && mime !== 'image/heic' && mime !== 'image/heif') return null;
  const sharp = await loadSharp();
  const found = await withImageSource(reader, mime, (source) =>
    sharp(source, { limitInputPixels: false, failOn: 'error' }).metadata(),
  );
  return {
    width: found.width,
    height: found.height,
    frames: found.pages ?? 1,
    colorspace: COLORSPACE_NAMES[found.space] ?? null,
    orientation: found.orientation ?? null,
  };
}
