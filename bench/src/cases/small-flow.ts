import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { freePort, Program, REPOSITORY, type Variables } from '@millrace/testing/server';
import { exec, photo } from '../corpus.ts';
import { interleave, throughput, type Case, type Row } from '../measure.ts';
import { formOf, post, resultsOf, withMillrace, withPeer } from '../millrace.ts';

const STEPS = {
  kept: { robot: '/file/filter', accepts: [['${file.mime}', 'regex', '^image/']] },
  small: { robot: '/file/preview', format: 'jpg', width: 100, height: 100, resize_strategy: 'fit' },
  pack: {
    robot: '/file/compress',
    format: 'zip',
    use: { steps: ['kept', 'small'], bundle_steps: true },
  },
};
const LOAD = { count: 300, atOnce: 32 };
/** V8 goes on optimizing both sides for some thousands of files. */
const WARM_UP_ROUNDS = 6;

interface Durability {
  work: string;
  peer: string;
  variables: Variables;
  redisOptions: readonly string[];
}

async function withRedis<T>(
  folder: string,
  options: readonly string[],
  work: (port: number) => Promise<T>,
): Promise<T> {
  const port = await freePort();
  const address = ['--bind', '127.0.0.1', '--port', String(port)];
  const redis = new Program('redis-server', [...address, '--dir', folder, ...options]);
  await redis.prints(/Ready to accept connections/);
  return work(port).finally(() => redis.stop());
}

async function compare(folder: string, durability: Durability): Promise<Row> {
  const { work, peer, variables, redisOptions } = durability;
  await mkdir(folder);
  const picture = await photo(1, 200, 150);
  const form = await formOf(STEPS, [['photo.jpg', picture]]);
  const race = async (url: string, peerUrl: string): Promise<Row> => {
    const ours = throughput(LOAD, async () =>
      resultsOf(await post(`${url}/assemblies?wait=true`, form), 'pack', 1),
    );
    const theirs = throughput(LOAD, () => post(peerUrl, { type: 'image/jpeg', bytes: picture }));
    await interleave(WARM_UP_ROUNDS, ours, theirs);
    return { work, peer, unit: '/s', ...(await interleave(5, ours, theirs)), goal: { atLeast: 1 } };
  };
  return withRedis(folder, redisOptions, (port) =>
    withPeer('bullmq', [folder, String(port)], (peerUrl) =>
      withMillrace(folder, (url) => race(url, peerUrl), variables),
    ),
  );
}

/** Both sides log each message, and leave it to the system when that reaches the disk. */
export const smallFlow: Case = async ({ scratch }) => [
  await compare(join(scratch, 'flow'), {
    work: 'A 10 kB JPEG through filter, preview and zip',
    peer: 'A BullMQ flow',
    variables: {},
    redisOptions: ['--appendonly', 'yes'],
  }),
];

/** `serve` sets `sync_interval: always` where nats-server has it, and then syncs each file too. */
export const smallFlowSynced: Case = async ({ scratch }) => {
  const { stdout } = await exec(join(REPOSITORY, 'scripts/fetch-program.sh'), ['nats-server']);
  const PATH = `${stdout.trim()}:${process.env.PATH ?? ''}`;
  const { stdout: version } = await exec(join(stdout.trim(), 'nats-server'), ['--version']);
  return [
    await compare(join(scratch, 'flow'), {
      work: `The same with every write synced, on ${version.trim().replace(':', '')}`,
      peer: 'BullMQ with `appendfsync always`',
      variables: { PATH },
      redisOptions: ['--appendonly', 'yes', '--appendfsync', 'always'],
    }),
  ];
};
