import { photo } from '../corpus.ts';
import { interleave, median, timeMs, type Case } from '../measure.ts';
import { formOf, post, resultsOf, withMillrace, withPeer } from '../millrace.ts';

const STEPS = { kept: { robot: '/file/filter', accepts: [['${file.mime}', 'regex', '^image/']] } };
const REQUESTS_A_ROUND = 300;

/** One request at a time, on a connection that stays open. */
async function medianLatency(send: () => Promise<string>, check: (reply: string) => unknown): Promise<number> {
  const times: number[] = [];
  for (let count = 0; count < REQUESTS_A_ROUND; count++) {
    let reply = '';
    times.push(await timeMs(async () => (reply = await send())));
    check(reply);
  }
  return median(times);
}

export const smallUpload: Case = async ({ scratch }) => {
  const picture = await photo(1, 200, 150);
  const body = await formOf(STEPS, [['small.jpg', picture]]);
  const times = await withMillrace(scratch, (url) =>
    withPeer('bare-upload', scratch, (peerUrl) =>
      interleave(
        9,
        () =>
          medianLatency(
            () => post(`${url}/assemblies?wait=true`, body),
            (reply) => resultsOf(reply, 'kept', 1),
          ),
        () => medianLatency(() => post(peerUrl, body), JSON.parse),
      ),
    ),
  );
  const work = `A ${Math.round(picture.length / 1000)} kB JPEG through one filter step`;
  return [{ work, peer: 'A bare Node upload to disk', unit: 'ms', ...times, goal: { atMost: 10 } }];
};
