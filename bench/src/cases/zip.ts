import { rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { exec, mixedFiles } from '../corpus.ts';
import { interleave, timeMs, type Case } from '../measure.ts';
import { paramsOf, resultsOf, withMillrace } from '../millrace.ts';

const STEPS = {
  zipped: {
    robot: '/file/compress',
    use: { steps: [':original'], bundle_steps: true },
    format: 'zip',
  },
};

export const zip: Case = async ({ scratch }) => {
  const paths = await mixedFiles(join(scratch, 'mixed'));
  const sizes = await Promise.all(paths.map(async (path) => (await stat(path)).size));
  const megabytes = Math.round(sizes.reduce((a, b) => a + b) / 1e6);
  const [ourZip, theirZip] = [join(scratch, 'ours.zip'), join(scratch, 'theirs.zip')];

  const times = await withMillrace(scratch, async (url) => {
    const files = paths.flatMap((path) => ['-F', `file=@${path}`]);
    const upload = [
      '-sS',
      `${url}/assemblies?wait=true`,
      '-F',
      `params=${paramsOf(STEPS)}`,
      ...files,
    ];
    let resultUrl = '';
    const ours = async (): Promise<void> => {
      resultUrl = resultsOf((await exec('curl', upload)).stdout, 'zipped', 1)[0]?.url ?? '';
    };
    const theirs = async (): Promise<number> => {
      await rm(theirZip, { force: true });
      return timeMs(() => exec('zip', ['-6', '-q', '-j', theirZip, ...paths]));
    };
    const measured = await interleave(5, () => timeMs(ours), theirs);
    await exec('curl', ['-sSf', '-o', ourZip, resultUrl]);
    return measured;
  });
  await exec('unzip', ['-tq', ourZip]);

  const [ours, theirs] = [(await stat(ourZip)).size / 1e6, (await stat(theirZip)).size / 1e6];
  const [work, peer] = [`Upload and zip ${megabytes} MB of mixed files`, '`zip -6`'];
  return [
    { work, peer, unit: 'ms', ...times, goal: { atMost: 0.5 } },
    { work: 'Size of that zip', peer, unit: 'MB', ours, theirs, goal: { atMost: 1.01 } },
  ];
};
