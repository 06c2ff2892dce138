import type { Sharp } from 'sharp';
import type { Job, Params } from './job.ts';

/** EXIF may hold a thumbnail, which would show what `blur_regions` hides. */
export function dropsTags({ strip, blur_regions: regions = [] }: Params): boolean {
  return strip || regions.length > 0;
}

/** Carries the source's tags over, but never its colour profile: the pixels become sRGB. */
export function keepTags(image: Sharp, { params, source, output }: Job): Sharp {
  if (dropsTags(params)) return image;
  const { exif, xmp, iptc } = source.details;
  // The one call that keeps IPTC also adds an sRGB profile.
  if (iptc && output.space === 'srgb') return image.withMetadata();
  if (exif) image.keepExif();
  return xmp ? image.keepXmp() : image;
}
