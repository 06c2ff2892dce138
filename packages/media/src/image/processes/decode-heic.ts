import decode from 'heic-decode';
import type { Size } from '../../resize.ts';
import { runFilter } from './filter.ts';

/** The package's types leave out the size that each image has before it is decoded. */
type Image = Awaited<ReturnType<typeof decode.all>>[number] & Size;

await runFilter(async (buffer, [width, height, primary = 0]) => {
  const images = (await decode.all({ buffer })) as Image[];
  // Only an image of this size is known to be within the pixel limit.
  const image = [images[primary], ...images].find(
    (candidate) => candidate?.width === width && candidate?.height === height,
  );
  if (!image) throw new Error('no image has the size that the container gives');
  return new Uint8Array((await image.decode()).data.buffer);
});
