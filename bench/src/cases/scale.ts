import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import pMap from 'p-map';
import { exec, photo, seededBytes } from '../corpus.ts';
import type { Case, Row } from '../measure.ts';
import { formOf, paramsOf, post, resultsOf, withMillrace } from '../millrace.ts';
import { diskBytesOf, usageOf, type Usage } from '../processes.ts';

const ZIP = {
  robot: '/file/compress',
  format: 'zip',
  use: { steps: [':original'], bundle_steps: true },
};
const MEMORY_LIMIT_MB = 400;

/** Downloads the assembly's zip, and resolves to what 7-Zip says after testing all of it. */
async function tested(reply: string, scratch: string): Promise<{ files: number; bytes: number }> {
  const path = join(scratch, 'result.zip');
  await exec('curl', ['-sSf', '-o', path, resultsOf(reply, 'zipped', 1)[0]?.url ?? '']);
  const { stdout } = await exec('7zz', ['t', path]);
  const figure = (name: string): number =>
    Number(RegExp(`^${name}: +(\\d+)`, 'm').exec(stdout)?.[1] ?? 1);
  return { files: figure('Files'), bytes: figure('Size') };
}

/** It needs 20 GB of disk. The content doesn't shrink, so the zip too is past 4 GiB. */
export const hugeZip: Case = async ({ scratch }) => {
  const [path, size] = [join(scratch, 'huge.bin'), 5e9];
  const block = seededBytes(1, 1e7);
  await writeFile(
    path,
    Array.from({ length: size / block.length }, () => block),
  );
  return withMillrace(scratch, async (url, pid) => {
    const form = ['--form-string', `params=${paramsOf({ zipped: ZIP })}`, '-F', `file=@${path}`];
    const { stdout } = await exec('curl', ['-sS', ...form, `${url}/assemblies?wait=true`]);
    if ((await tested(stdout, scratch)).bytes !== size) throw new Error('The zip is not whole.');
    return usageOf(pid).map(({ name, peakMb }) => ({
      work: `Peak memory of ${name}, zipping a 5 GB upload`,
      peer: 'The bound',
      unit: 'MB',
      ours: peakMb,
      theirs: MEMORY_LIMIT_MB,
      goal: { atMost: 1 },
    }));
  });
};

/** More than the 65,535 that a zip without ZIP64 can list. */
export const manyEntries: Case = async ({ scratch }) => {
  const files = Array.from(
    { length: 70_000 },
    (_, index) => [`${index}.txt`, Buffer.from(`Note ${index}`)] as const,
  );
  const body = await formOf({ zipped: ZIP }, files);
  const { files: ours } = await withMillrace(scratch, async (url) =>
    tested(await post(`${url}/assemblies?wait=true`, body), scratch),
  );
  const work = 'Sound entries of a zip, by `7zz t`';
  return [
    { work, peer: 'The uploads', unit: '', ours, theirs: files.length, goal: { atLeast: 1 } },
  ];
};

const SOAK = { stretches: 20, assemblies: 1000 };
const SHORT_RETENTION = {
  MILLRACE_FILE_RETENTION_SECONDS: 10,
  MILLRACE_STATUS_RETENTION_DAYS: 20 / 86_400,
  MILLRACE_SWEEP_SECONDS: 5,
};

interface Sample {
  processes: Usage[];
  diskMb: number;
}

/** Compares the last quarter of 20,000 assemblies with the second, since the first fills the caches. */
export const soak: Case = async ({ scratch }) => {
  const steps = { kept: { robot: '/file/filter', accepts: [['${file.size}', '>', 0]] } };
  const bodies = await Promise.all(
    [
      { small: { robot: '/image/resize', width: 50 } },
      { zipped: ZIP },
      { hashed: { robot: '/file/hash' } },
      steps,
    ].map(async (asked) => ({
      step: Object.keys(asked).join(),
      body: await formOf(asked, [['a.jpg', await photo(1, 200, 150)]]),
    })),
  );
  const stretch = Array.from({ length: SOAK.assemblies / bodies.length }, () => bodies).flat();
  const samples: Sample[] = [];
  const run = async (url: string, pid: number): Promise<void> => {
    while (samples.length < SOAK.stretches) {
      const send = async ({ step, body }: (typeof bodies)[number]): Promise<unknown> =>
        resultsOf(await post(`${url}/assemblies?wait=true`, body), step, 1).length;
      await pMap(stretch, send, { concurrency: 8 });
      samples.push({ processes: usageOf(pid), diskMb: (await diskBytesOf(scratch)) / 1e6 });
    }
  };
  await withMillrace(scratch, run, SHORT_RETENTION);

  const quarter = SOAK.stretches / 4;
  const rowOf = (what: string, unit: string, read: (sample: Sample) => number): Row => {
    const meanFrom = (start: number): number =>
      samples.slice(start, start + quarter).reduce((total, sample) => total + read(sample), 0) /
      quarter;
    const [ours, theirs] = [meanFrom(3 * quarter), meanFrom(quarter)];
    return {
      work: `${what} in the last quarter of a soak`,
      peer: 'In the second',
      unit,
      ours,
      theirs,
      goal: { atMost: 1.1 },
    };
  };
  return [
    ...(samples[0]?.processes ?? []).map(({ name }, index) =>
      rowOf(`Memory of ${name}`, 'MB', ({ processes }) => processes[index]?.residentMb ?? NaN),
    ),
    rowOf('Open files', '', ({ processes }) =>
      processes.reduce((total, { openFiles }) => total + openFiles, 0),
    ),
    rowOf('Disk', 'MB', ({ diskMb }) => diskMb),
  ];
};
