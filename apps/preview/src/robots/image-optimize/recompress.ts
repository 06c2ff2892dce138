import {
  blameImage,
  inspect,
  loadSharp,
  openImage,
  toPixels,
  withDeadline,
  type OpenImage,
} from '@millrace/media';
import type { Sharp } from 'sharp';
import type { Run, WritersFor } from './writers.ts';

/** Behind clear pixels when two images are compared, so that what doesn't show doesn't count. */
const BACKDROP = '#7b3fc5';

/** The smallest result of the format's writers. Null if none is smaller than the file. */
export async function recompress(run: Run, writersFor: WritersFor): Promise<Buffer | null> {
  const { file, params, limits, signal, warn } = run;
  const source = await openImage(file, {
    limits,
    signal,
    frame: 'all',
    // Without its tags, only turned pixels keep a photo upright.
    asStored: params.preserve_meta_data,
    forgiving: params.fix_breaking_images,
  });
  const smallest = (await canRewrite(source, run))
    ? await smallestOf(source, run, writersFor)
    : null;
  const { exif, xmp, iptc } = source.details;
  if (!smallest && !params.preserve_meta_data && (exif ?? xmp ?? iptc)) {
    warn(`${JSON.stringify(file.name)} can't be made smaller, so it keeps its tags.`);
  }
  return smallest;
}

/** sharp would turn inks into RGB, and reads only the first frame of an animated PNG. */
async function canRewrite({ details }: OpenImage, { file, limits, signal }: Run): Promise<boolean> {
  if (details.format !== 'png') return details.space !== 'cmyk';
  return (await inspect(file, limits, signal)).meta.frame_count === 1;
}

async function smallestOf(
  source: OpenImage,
  run: Run,
  writersFor: WritersFor,
): Promise<Buffer | null> {
  let smallest: Buffer | null = null;
  for (const { write, mustMatch } of await writersFor(source, run)) {
    const image = keepTags(await source.read(), source, run).toColourspace(source.details.space);
    const written = await write(image).toBuffer().catch(blameImage);
    if (written.length >= (smallest?.length ?? run.file.size)) continue;
    if (!mustMatch || (await looksLike(source, written, run))) smallest = written;
  }
  return smallest;
}

/** The colour profile always stays, since the pixels mean nothing without it. */
function keepTags(image: Sharp, { details }: OpenImage, { params }: Run): Sharp {
  if (!params.preserve_meta_data) return image.keepIccProfile();
  // Asked to keep EXIF where there is none, libvips would write some.
  if (details.exif ?? details.iptc ?? details.comments) return image.keepMetadata();
  return image.keepIccProfile().keepXmp();
}

async function looksLike(source: OpenImage, written: Buffer, { limits }: Run): Promise<boolean> {
  const sharp = await loadSharp();
  const copy = withDeadline(sharp(written, { animated: true, limitInputPixels: false }), limits);
  const shown = async (image: Sharp): Promise<Buffer> =>
    (await toPixels(image.flatten({ background: BACKDROP }))).data;
  return (await shown(await source.read())).equals(await shown(copy));
}
