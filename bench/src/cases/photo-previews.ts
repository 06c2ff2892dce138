import { writeFile } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import pMap from 'p-map';
import sharp from 'sharp';
import { exec, photo } from '../corpus.ts';
import { interleave, timeMs, type Case } from '../measure.ts';
import { formOf, post, resultsOf, withMillrace } from '../millrace.ts';

const STEPS = {
  small: { robot: '/file/preview', format: 'jpg', width: 300, height: 200, resize_strategy: 'fit' },
};
const AT_ONCE = 2 * availableParallelism();

/** Photos a second, with enough under way to keep every core busy. */
function throughput(
  count: number,
  work: (index: number) => Promise<unknown>,
): () => Promise<number> {
  const indexes = Array.from({ length: count }, (_, index) => index);
  return async () =>
    count / ((await timeMs(() => pMap(indexes, work, { concurrency: AT_ONCE }))) / 1000);
}

/** One assembly for each photo, upload included. The peers read it from disk and write to disk. */
export const photoPreviews: Case = async ({ scratch }) => {
  const [picture, path] = [await photo(1, 4000, 3000), join(scratch, 'photo.jpg')];
  await writeFile(path, picture);
  const body = await formOf(STEPS, [['photo.jpg', picture]]);
  const target = (index: number): string => join(scratch, `small-${index}.jpg`);
  sharp.cache(false);

  return withMillrace(scratch, async (url) => {
    const ours = throughput(40, async () =>
      resultsOf(await post(`${url}/assemblies?wait=true`, body), 'small', 1),
    );
    const bare = throughput(40, (index) =>
      sharp(path).autoOrient().resize(300, 200, { fit: 'inside' }).toFile(target(index)),
    );
    const magick = throughput(8, (index) =>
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
        goal: { atLeast: 0.6 },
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
