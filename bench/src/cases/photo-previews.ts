import { writeFile } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import sharp from 'sharp';
import { exec, photo } from '../corpus.ts';
import { interleave, throughput, type Case } from '../measure.ts';
import { formOf, post, resultsOf, withMillrace } from '../millrace.ts';

const STEPS = {
  small: { robot: '/file/preview', format: 'jpg', width: 300, height: 200, resize_strategy: 'fit' },
};
/** Enough under way to keep every core busy. */
const LOAD = { count: 40, atOnce: 2 * availableParallelism() };

/** One assembly for each photo, upload included. The peers read it from disk and write to disk. */
export const photoPreviews: Case = async ({ scratch }) => {
  const [picture, path] = [await photo(1, 4000, 3000), join(scratch, 'photo.jpg')];
  await writeFile(path, picture);
  const body = await formOf(STEPS, [['photo.jpg', picture]]);
  const target = (index: number): string => join(scratch, `small-${index}.jpg`);
  sharp.cache(false);

  return withMillrace(scratch, async (url) => {
    const ours = throughput(LOAD, async () =>
      resultsOf(await post(`${url}/assemblies?wait=true`, body), 'small', 1),
    );
    const bare = throughput(LOAD, (index) =>
      sharp(path).autoOrient().resize(300, 200, { fit: 'inside' }).toFile(target(index)),
    );
    const magick = throughput({ ...LOAD, count: 8 }, (index) =>
      exec('convert', [path, '-auto-orient', '-thumbnail', '300x200', target(index)]),
    );
    // V8 goes on optimizing the engine for some hundreds of assemblies.
    for (let round = 0; round < 10; round++) await ours();
    const work = `Previews of 12-megapixel JPEGs (${(picture.length / 1e6).toFixed(1)} MB)`;
    return [
      {
        work,
        peer: 'Bare sharp',
        unit: '/s',
        ...(await interleave(5, ours, bare)),
        goal: { atLeast: 0.8 },
      },
      {
        work,
        peer: '`convert -thumbnail`',
        unit: '/s',
        ...(await interleave(3, ours, magick)),
        goal: { atLeast: 4 },
      },
    ];
  });
};
