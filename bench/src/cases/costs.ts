import { join } from 'node:path';
import { startS3 } from '@millrace/testing';
import { startServer, type Variables } from '@millrace/testing/server';
import sharp from 'sharp';
import { photo } from '../corpus.ts';
import { MASTER_KEY, serverWith } from '../filled-server.ts';
import { throughput, type Case, type Row } from '../measure.ts';
import { formOf, post, resultsOf, withMillrace } from '../millrace.ts';
import { diskBytesOf, usageOf } from '../processes.ts';

const STEPS = {
  kept: { robot: '/file/filter', accepts: [['${file.mime}', 'regex', '^image/']] },
  small: { robot: '/file/preview', format: 'jpg', width: 300, height: 200, resize_strategy: 'fit' },
};
const LOAD = { count: 200, atOnce: 8 };
const STORED_ASSEMBLIES = 200_000;

async function bareCpuMs(picture: Buffer): Promise<number> {
  const before = process.cpuUsage();
  await throughput(LOAD, () => sharp(picture).resize(300, 200, { fit: 'inside' }).toBuffer())();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000 / LOAD.count;
}

async function photoCosts(folder: string, place: string, variables?: Variables): Promise<Row[]> {
  const picture = await photo(1, 4000, 3000);
  const form = await formOf(STEPS, [['photo.jpg', picture]]);
  const measure = async (url: string, pid: number): Promise<Row[]> => {
    const send = throughput(LOAD, async () =>
      resultsOf(await post(`${url}/assemblies?wait=true`, form), 'small', 1),
    );
    await send();
    const [before, logBytes] = [usageOf(pid), await diskBytesOf(join(folder, 'data/nats'))];
    await send();
    const addedBytes = (await diskBytesOf(join(folder, 'data/nats'))) - logBytes;
    const [after, theirs] = [usageOf(pid), await bareCpuMs(picture)];
    const times = after.map(({ name, cpuMs }, index) => ({
      work: `Processor time of ${name} for a photo, on ${place}`,
      peer: 'Bare sharp',
      unit: 'ms',
      ours: (cpuMs - (before[index]?.cpuMs ?? NaN)) / LOAD.count,
      theirs,
    }));
    const sizes = { ours: addedBytes / 1000 / LOAD.count, theirs: picture.length / 1000 };
    const work = `Its records in NATS, on ${place}`;
    return [...times, { work, peer: 'The photo', unit: 'kB', ...sizes }];
  };
  return withMillrace(folder, measure, variables);
}

/** Of a server that has just started, and so holds nothing but its index of the stored subjects. */
async function natsMemoryMb(count: number, folder: string): Promise<number> {
  const { program: filled, dataDir } = await serverWith(count, folder);
  await filled.stop();
  const { program } = await startServer(dataDir, MASTER_KEY, ['api']);
  const nats = usageOf(program.child.pid ?? NaN).find(({ name }) => name === 'nats-server');
  await program.stop();
  return nats?.residentMb ?? NaN;
}

/** What the sizing page reckons with: one assembly for each photo, through a filter to a preview. */
export const costs: Case = async ({ scratch }) => {
  sharp.cache(false);
  const s3 = await startS3();
  const onS3 = async (): Promise<Row[]> =>
    photoCosts(join(scratch, 's3'), 'S3', { ...(await s3.bucket()).variables, ...MASTER_KEY });
  return [
    ...(await onS3().finally(() => s3.stop())),
    ...(await photoCosts(join(scratch, 'disk'), 'disk')),
    {
      work: `Memory of nats-server with ${STORED_ASSEMBLIES.toLocaleString('en')} assemblies stored`,
      peer: 'With one',
      unit: 'MB',
      ours: await natsMemoryMb(STORED_ASSEMBLIES, join(scratch, 'many')),
      theirs: await natsMemoryMb(1, join(scratch, 'one')),
    },
  ];
};
