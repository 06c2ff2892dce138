import { decodeText, type Meta } from '@millrace/assembly';
import type { FileReader } from '../file-reader.ts';
import { aspectRatio } from '../numbers.ts';
import { readColors } from './colors.ts';
import { CONVERTERS } from './convert.ts';
import { readHeader, type ImageHeader } from './headers.ts';
import type { MediaTarget } from '../media-file.ts';
import { isDecodable } from './open.ts';
import { loadSharp } from './sharp.ts';
import { blameImage, sourceOf, SVG_MIME } from './source.ts';
import { blocksOf } from './tags/blocks.ts';
import { NO_TAGS, readTags } from './tags/meta.ts';

export const UNKNOWN_IMAGE_META: Meta = {
  width: null,
  height: null,
  aspect_ratio: null,
  frame_count: null,
  colorspace: null,
  orientation: null,
  has_transparency: null,
  average_color: null,
  dominant_colors: null,
  ...NO_TAGS,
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

/** A TIFF's tags may be anywhere in it. Of a larger file, only those in its head are found. */
const MAX_TIFF_BYTES = 32 * 1024 * 1024;

/** It decodes pixels only for `extras`, so the pixel limit applies to nothing else. */
export async function readImageMeta(
  reader: FileReader,
  mime: string,
  target: MediaTarget,
  extras: readonly string[],
): Promise<Meta> {
  const header = (await readHeader(reader, mime)) ?? (await readWithSharp(reader, mime));
  if (!header) return UNKNOWN_IMAGE_META;
  const isSideways = (header.orientation ?? 1) >= FIRST_SIDEWAYS;
  const width = isSideways ? header.height : header.width;
  const height = isSideways ? header.width : header.height;
  const meta: Meta = {
    ...UNKNOWN_IMAGE_META,
    width,
    height,
    aspect_ratio: aspectRatio({ width, height }),
    frame_count: header.frames,
    colorspace: header.colorspace,
    orientation: header.orientation,
  };
  if (mime === SVG_MIME) Object.assign(meta, viewBoxOf(reader.head));
  if (extras.length > 0) Object.assign(meta, await readColors(reader, mime, target, extras));
  return Object.assign(meta, await readTags(header.tags));
}

async function readWithSharp(reader: FileReader, mime: string): Promise<ImageHeader | null> {
  // sharp has no decoder for HEIC's pixels, but it does read the container.
  if (!isDecodable(mime) && !CONVERTERS.has(mime)) return null;
  const sharp = await loadSharp();
  const found = await sharp(await sourceOf(reader, mime), {
    limitInputPixels: false,
    failOn: 'error',
  })
    .metadata()
    .catch(blameImage);
  const tags = blocksOf(found);
  if (mime === 'image/tiff') {
    const { size } = reader.file;
    tags.exif = size > MAX_TIFF_BYTES ? reader.head : await reader.read(0, size);
  }
  return {
    width: found.width,
    height: found.height,
    frames: found.pages ?? 1,
    colorspace: COLORSPACE_NAMES[found.space] ?? null,
    orientation: found.orientation ?? null,
    tags,
  };
}

function viewBoxOf(head: Buffer): Meta {
  const [root = ''] = /<svg\b[^<>]*/.exec(decodeText(head)) ?? [];
  const [, box = ''] = /\sviewBox\s*=\s*["']([^"']*)/.exec(root) ?? [];
  const sides = box
    .trim()
    .split(/[\s,]+/)
    .map(Number);
  const [, , width = null, height = null] = sides.every(Number.isFinite) ? sides : [];
  return { svgViewBoxWidth: width, svgViewBoxHeight: height };
}
