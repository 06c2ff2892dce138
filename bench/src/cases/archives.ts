import { rm, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { exec, mixedFiles, textFiles } from '../corpus.ts';
import { interleave, timeMs, type Case, type Row } from '../measure.ts';
import { paramsOf, resultsOf, withMillrace } from '../millrace.ts';

interface Contest {
  paths: readonly string[];
  /** Of /file/compress. */
  params: object;
  /** Makes the peer's archive at this path. */
  pack: (target: string) => Promise<unknown>;
  /** Rejects unless the archive is sound. */
  verify: (path: string) => Promise<unknown>;
}

type Figures = Pick<Row, 'ours' | 'theirs'>;

async function megabytesOf(...paths: readonly string[]): Promise<number> {
  const sizes = await Promise.all(paths.map(async (path) => (await stat(path)).size));
  return sizes.reduce((a, b) => a + b) / 1e6;
}

async function compare(
  scratch: string,
  { paths, params, pack, verify }: Contest,
): Promise<{ times: Figures; sizes: Figures }> {
  const [ourArchive, theirArchive] = [join(scratch, 'our.archive'), join(scratch, 'their.archive')];
  const use = { steps: [':original'], bundle_steps: true };
  const steps = { packed: { robot: '/file/compress', use, ...params } };
  const form = [`params=${paramsOf(steps)}`, ...paths.map((path) => `file=@${path}`)];

  const times = await withMillrace(scratch, async (url) => {
    const upload = ['-sS', `${url}/assemblies?wait=true`, ...form.flatMap((part) => ['-F', part])];
    let resultUrl = '';
    const ours = async (): Promise<void> => {
      resultUrl = resultsOf((await exec('curl', upload)).stdout, 'packed', 1)[0]?.url ?? '';
    };
    const theirs = async (): Promise<number> => {
      await rm(theirArchive, { force: true });
      return timeMs(() => pack(theirArchive));
    };
    const measured = await interleave(5, () => timeMs(ours), theirs);
    await exec('curl', ['-sSf', '-o', ourArchive, resultUrl]);
    return measured;
  });
  await verify(ourArchive);
  const sizes = { ours: await megabytesOf(ourArchive), theirs: await megabytesOf(theirArchive) };
  return { times, sizes };
}

export const zip: Case = async ({ scratch }) => {
  const paths = await mixedFiles(join(scratch, 'mixed'));
  const { times, sizes } = await compare(scratch, {
    paths,
    params: { format: 'zip' },
    pack: (target) => exec('zip', ['-6', '-q', '-j', target, ...paths]),
    verify: (path) => exec('unzip', ['-tq', path]),
  });
  const work = `Upload and zip ${Math.round(await megabytesOf(...paths))} MB of mixed files`;
  const peer = '`zip -6`';
  return [
    { work, peer, unit: 'ms', ...times, goal: { atMost: 0.333 } },
    { work: 'Size of that zip', peer, unit: 'MB', ...sizes, goal: { atMost: 1.01 } },
  ];
};

export const tarGz: Case = async ({ scratch }) => {
  const folder = join(scratch, 'text');
  const paths = await textFiles(folder);
  const names = paths.map((path) => basename(path));
  const { times, sizes } = await compare(scratch, {
    paths,
    params: { format: 'tar', gzip: true },
    pack: (target) => exec('tar', ['-C', folder, '-I', 'pigz -6', '-cf', target, ...names]),
    verify: (path) => exec('tar', ['-tzf', path]),
  });
  const megabytes = await megabytesOf(...paths);
  const rates = {
    ours: megabytes / (times.ours / 1000),
    theirs: megabytes / (times.theirs / 1000),
  };
  const work = `Upload ${Math.round(megabytes)} MB of text and make a tar.gz`;
  const peer = '`tar` with `pigz -6`';
  return [
    { work, peer, unit: 'MB/s', ...rates, goal: { atLeast: 0.85 } },
    { work: 'Size of that tar.gz', peer, unit: 'MB', ...sizes, goal: { atMost: 1.01 } },
  ];
};
