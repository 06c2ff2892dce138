import { interleave, timeMs, type Case } from '../measure.ts';
import { formOf, post, resultsOf, withMillrace } from '../millrace.ts';

const STEPS = {
  kept: { robot: '/file/filter', accepts: [['${file.size}', '>', 0]], result: true },
  zipped: { robot: '/file/compress', use: { steps: ['kept'], bundle_steps: true }, format: 'zip' },
};

async function assemblyOf(count: number, url: string): Promise<() => Promise<number>> {
  const files = Array.from({ length: count }, (_, index) => {
    return [`note-${index}.txt`, Buffer.from(`Note ${index}\n`.repeat(100))] as const;
  });
  const body = await formOf(STEPS, files);
  return async () => {
    let reply = '';
    const time = await timeMs(
      async () => (reply = await post(`${url}/assemblies?wait=true`, body)),
    );
    resultsOf(reply, 'kept', count);
    resultsOf(reply, 'zipped', 1);
    return time;
  };
}

export const manyFiles: Case = async ({ scratch }) => {
  const times = await withMillrace(scratch, async (url) =>
    interleave(3, await assemblyOf(10_000, url), await assemblyOf(1000, url)),
  );
  const work = '10,000 files through a filter into one zip';
  return [{ work, peer: 'The same with 1,000', unit: 'ms', ...times, goal: { atMost: 12 } }];
};
