import { writeFile } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import sharp from 'sharp';
import { photo } from '../corpus.ts';
import { requestRate } from '../load.ts';
import { interleave, type Case, type Row } from '../measure.ts';
import { publish, withMillrace, withPeer } from '../millrace.ts';

const WIDTH = 300;
const SOURCES = [
  { name: '2-megapixel', width: 1920, height: 1080, requests: 100 },
  { name: '12-megapixel', width: 4000, height: 3000, requests: 32 },
];

/** Runs `work` with an origin for the scratch folder, and the URL of a template that makes thumbnails of it. */
function withThumbnails<T>(
  scratch: string,
  work: (thumbs: string, origin: string) => Promise<T>,
): Promise<T> {
  const serve = (origin: string): Promise<T> =>
    withMillrace(
      scratch,
      async (url) => {
        const thumbs = await publish(url, {
          imported: { robot: '/http/import', url: `${origin}/\${fields.input}` },
          resized: { robot: '/image/resize', width: WIDTH, quality: 80 },
          served: { robot: '/file/serve' },
        });
        return work(thumbs, origin);
      },
      { MILLRACE_OUTBOUND_ALLOW: '127.0.0.1' },
    );
  return withPeer('bare-files', [scratch], serve);
}

async function thumbnailAt(url: string): Promise<Buffer> {
  const body = Buffer.from(await (await fetch(url)).arrayBuffer());
  if ((await sharp(body).metadata()).width !== WIDTH) throw new Error(`${url} is no thumbnail.`);
  return body;
}

export const cdnHits: Case = ({ scratch }) =>
  withThumbnails(scratch, async (thumbs, origin) => {
    await writeFile(join(scratch, 'photo.jpg'), await photo(1, 1920, 1080));
    const thumbnail = await thumbnailAt(`${thumbs}/photo.jpg?v=1`);
    await writeFile(join(scratch, 'thumbnail.jpg'), thumbnail);
    const rateOf = (url: string) => () =>
      requestRate({ requests: 15_000, connections: 16, url: () => url });
    const rates = await interleave(
      7,
      rateOf(`${thumbs}/photo.jpg?v=1`),
      rateOf(`${origin}/thumbnail.jpg`),
    );
    const work = `Cached CDN replies of ${Math.round(thumbnail.length / 1000)} kB`;
    return [{ work, peer: 'Bare `node:http`', unit: '/s', ...rates, goal: { atLeast: 0.5 } }];
  });

/** Each of our requests has a query of its own, so that it is a miss. ipx keeps nothing. */
export const cdnThumbnails: Case = ({ scratch }) =>
  withThumbnails(scratch, (thumbs, origin) =>
    withPeer('ipx', [scratch], async (ipx) => {
      const rows: Row[] = [];
      let count = 0;
      for (const { name, width, height, requests } of SOURCES) {
        await writeFile(join(scratch, `${name}.jpg`), await photo(1, width, height));
        const ours = (): string => `${thumbs}/${name}.jpg?n=${count++}`;
        const theirs = (): string => `${ipx}/w_${WIDTH},q_80/${origin}/${name}.jpg`;
        const rateOf = (url: () => string) => () =>
          requestRate({ requests, connections: 4 * availableParallelism(), url });
        for (const url of [ours, theirs]) {
          await thumbnailAt(url());
          // V8 goes on optimizing for some hundreds of requests.
          for (let round = 0; round < 2; round++) await rateOf(url)();
        }
        const rates = await interleave(5, rateOf(ours), rateOf(theirs));
        const work = `Cold thumbnails of a ${name} JPEG`;
        rows.push({ work, peer: '`ipx`', unit: '/s', ...rates, goal: { atLeast: 1 } });
      }
      return rows;
    }),
  );
