import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Program, serverVariables, startServer } from '@millrace/testing/server';
import { exec } from '../corpus.ts';
import { interleave, timeMs, type Case } from '../measure.ts';
import { formOf, post, resultsOf, withMillrace } from '../millrace.ts';

const SECONDS = 60;
const PRESET = 'web/mp4/720p';
/** What that preset stands for. */
const BY_HAND =
  '-vf scale=1280:720 -c:v libx264 -preset veryfast -crf 23 -c:a aac -b:a 128k -ar 48000 -ac 2 -movflags +faststart';

const ffmpeg = (...args: string[]): Promise<unknown> =>
  exec('ffmpeg', ['-v', 'error', '-y', ...args]);

/** 1080p30 at 8 Mbit/s, with a keyframe every two seconds, as a camera gives it. */
async function makeVideo(scratch: string): Promise<string> {
  const path = join(scratch, 'video.mp4');
  const sources = '-f lavfi -i testsrc2=size=1920x1080:rate=30 -f lavfi -i sine=r=48000';
  const encoding = `-t ${SECONDS} -c:v libx264 -preset superfast -g 60 -b:v 8M -ac 2`;
  await ffmpeg(...`${sources} ${encoding}`.split(' '), path);
  return path;
}

/** Resolves to a function that times one assembly, from its first uploaded byte to its end. */
async function timerOf(video: string, more: object): Promise<(url: string) => Promise<number>> {
  const steps = { out: { robot: '/video/encode', preset: PRESET, ...more } };
  const body = await formOf(steps, [['video.mp4', await readFile(video)]]);
  return (url) =>
    timeMs(async () => {
      const [file] = resultsOf(await post(`${url}/assemblies?wait=true`, body), 'out', 1);
      const duration = Number(file?.meta.duration);
      if (!(Math.abs(duration - SECONDS) < 0.1)) throw new Error(`The result lasts ${duration} s.`);
    });
}

export const encode: Case = async ({ scratch }) => {
  const video = await makeVideo(scratch);
  const time = await timerOf(video, {});
  const byHand = (): Promise<number> =>
    timeMs(() => ffmpeg('-i', video, ...BY_HAND.split(' '), join(scratch, 'out.mp4')));
  const times = await withMillrace(scratch, (url) => interleave(2, () => time(url), byHand));
  const work = `Upload and encode ${SECONDS} s of 1080p to 720p`;
  return [{ work, peer: 'The same ffmpeg command', unit: 'ms', ...times, goal: { atMost: 1.1 } }];
};

/** Runs `work` against a stack whose encode workers each have one core and take one job at a time. */
async function withWorkers<T>(
  count: number,
  scratch: string,
  work: (url: string) => Promise<T>,
): Promise<T> {
  const dataDir = join(scratch, `workers-${count}`);
  const { url, program } = await startServer(dataDir, {}, ['api', 'planner', 'transfer']);
  const variables = {
    ...serverVariables(dataDir),
    MILLRACE_NATS_URL: await readFile(join(dataDir, 'nats', 'url'), 'utf8'),
    MILLRACE_JOB_SLOTS: 1,
  };
  const workers = Array.from({ length: count }, (_, core) => {
    const args = ['--cpu-list', String(core), process.execPath, 'apps/encode/dist/main.js'];
    return new Program('taskset', args, variables);
  });
  try {
    return await work(url);
  } finally {
    await Promise.all(workers.map((worker) => worker.stop()));
    await program.stop();
  }
}

export const turbo: Case = async ({ scratch }) => {
  const time = await timerOf(await makeVideo(scratch), { turbo: true });
  const speedAt = (url: string) => async (): Promise<number> =>
    (SECONDS * 1000) / (await time(url));
  const speeds = await withWorkers(2, scratch, (two) =>
    withWorkers(1, scratch, (one) => interleave(1, speedAt(two), speedAt(one))),
  );
  const work = `Encode ${SECONDS} s of 1080p to 720p with turbo, on two one-core workers`;
  return [{ work, peer: 'On one', unit: 'x real time', ...speeds, goal: { atLeast: 1.7 } }];
};
