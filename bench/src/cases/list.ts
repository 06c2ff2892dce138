import { createHmac } from 'node:crypto';
import { join } from 'node:path';
import { CREDENTIALS, type Server } from '@millrace/testing/server';
import { serverWith } from '../filled-server.ts';
import { interleave, medianOf, type Case } from '../measure.ts';

function firstPage({ url }: Server, count: number): () => Promise<number> {
  const expires = new Date(Date.now() + 3600_000).toISOString();
  const params = JSON.stringify({ auth: { key: CREDENTIALS.key, expires } });
  const signature = createHmac('sha1', CREDENTIALS.secret).update(params).digest('hex');
  const query = new URLSearchParams({ params, signature }).toString();
  return () =>
    medianOf(100, async () => {
      const page = (await (await fetch(`${url}/assemblies?${query}`)).json()) as {
        count: number;
        items: unknown[];
      };
      if (page.count !== count || page.items.length !== 50)
        throw new Error(`The list counts ${page.count}, not ${count}.`);
    });
}

export const list: Case = async ({ scratch }) => {
  const small = await serverWith(1000, join(scratch, 'small'));
  const large = await serverWith(100_000, join(scratch, 'large'));
  try {
    const times = await interleave(5, firstPage(large, 100_000), firstPage(small, 1000));
    const work = 'The first page of 100,000 assemblies';
    return [{ work, peer: 'The same with 1,000', unit: 'ms', ...times, goal: { atMost: 2 } }];
  } finally {
    await Promise.all([small.program.stop(), large.program.stop()]);
  }
};
