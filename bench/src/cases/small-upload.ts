import { photo } from '../corpus.ts';
import { interleave, medianOf, type Case } from '../measure.ts';
import { formOf, post, resultsOf, withMillrace, withPeer } from '../millrace.ts';

const STEPS = { kept: { robot: '/file/filter', accepts: [['${file.mime}', 'regex', '^image/']] } };
const REQUESTS_A_ROUND = 200;
/** V8 goes on optimizing for about this long. The first hundreds take about twice the time. */
const WARM_UP_REQUESTS = 6000;

/** One request at a time, on a connection that stays open. */
export const smallUpload: Case = async ({ scratch }) => {
  const picture = await photo(1, 200, 150);
  const body = await formOf(STEPS, [['small.jpg', picture]]);
  const times = await withMillrace(scratch, (url) =>
    withPeer('bare-upload', [scratch], async (peerUrl) => {
      const ours = async (): Promise<unknown> =>
        resultsOf(await post(`${url}/assemblies?wait=true`, body), 'kept', 1);
      const theirs = (): Promise<unknown> => post(peerUrl, body);
      for (const send of [ours, theirs]) await medianOf(WARM_UP_REQUESTS, send);
      return interleave(
        9,
        () => medianOf(REQUESTS_A_ROUND, ours),
        () => medianOf(REQUESTS_A_ROUND, theirs),
      );
    }),
  );
  const work = `A ${Math.round(picture.length / 1000)} kB JPEG through one filter step`;
  return [{ work, peer: 'A bare Node upload to disk', unit: 'ms', ...times, goal: { atMost: 10 } }];
};
