import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { findCommand } from '@millrace/media/programs';
import {
  eventually,
  findSeams,
  frameNumbers,
  numberedVideo,
  Program,
  serveHttp,
  serverVariables,
  startServer,
  tempDir,
} from '@millrace/testing';
import { Client, download } from './support/client.ts';
import { isAlive } from './support/processes.ts';
import { listen } from './support/updates.ts';

const SECONDS = 4;
// A stall may bring a job back too, so runs are counted only while ffmpeg is held.
const ACK_WAIT_SECONDS = 2;

let server, client, variables, video;
const workers = [];

beforeAll(async () => {
  server = await startServer(tempDir(), {}, ['api', 'planner', 'transfer']);
  client = new Client(server.url);
  const natsUrl = readFileSync(`${server.dataDir}/nats/url`, 'utf8');
  variables = {
    ...serverVariables(server.dataDir),
    MILLRACE_ACK_WAIT_SECONDS: ACK_WAIT_SECONDS,
    MILLRACE_NATS_URL: natsUrl,
  };
  const path = await numberedVideo({ name: 'a.mp4', seconds: SECONDS, options: '-g 45' });
  video = { name: 'a.mp4', content: readFileSync(path), path };
});
afterAll(() => server.program.stop());

/**
 * A worker whose ffmpeg notes its process id, and then waits at a gate: before it starts, or with
 * its work done and before it exits.
 */
function startWorker(gate: 'before' | 'after', more = {}) {
  const [tools, runs] = [tempDir(), tempDir()];
  const bar = join(tools, 'bar');
  const waitAt = (place) =>
    gate === place ? `while [ -e ${bar} -a ! -e ${bar}$$ ]; do sleep 0.05; done` : '';
  const script = [
    `#!/bin/sh\n: > ${runs}/$$`,
    waitAt('before'),
    `${findCommand('ffmpeg')} "$@" || exit`,
    waitAt('after'),
  ];
  writeFileSync(bar, '');
  writeFileSync(join(tools, 'ffmpeg'), script.join('\n'), { mode: 0o755 });
  const own = { PATH: `${tools}:${process.env.PATH}`, MILLRACE_JOB_SLOTS: 1, ...more };
  const program = new Program(process.execPath, ['apps/encode/dist/main.js'], {
    ...variables,
    ...own,
  });
  workers.push(program);
  const pids = () => readdirSync(runs).map(Number);
  const firstPid = () =>
    eventually(() => {
      expect(pids()).not.toEqual([]);
      return pids()[0];
    });
  return {
    program,
    pids,
    firstPid,
    open: () => rmSync(bar, { force: true }),
    /** Closes the gate, and forgets the runs so far. */
    reset: () => {
      writeFileSync(bar, '');
      for (const pid of pids()) rmSync(join(runs, String(pid)));
    },
    pass: (pid) => writeFileSync(bar + pid, ''),
  };
}

const stopWorkers = () => Promise.all(workers.splice(0).map((worker) => worker.stop()));
const step = (params = {}) => ({ out: { robot: '/video/encode', ...params } });
const gone = (pid) => eventually(() => expect(isAlive(pid)).toBe(false));

describe('one worker', () => {
  let worker;
  beforeAll(() => {
    worker = startWorker('after', { MILLRACE_JOB_SLOTS: 2, MILLRACE_OUTBOUND_ALLOW: '127.0.0.1' });
  });
  beforeEach(() => worker.reset());
  afterAll(stopWorkers);

  it('shows the progress of an encode, which runs once although it outlasts the ack window', async () => {
    const { assembly_id: id, update_stream_url: url } = await client.start(step(), [video]);
    const { updates, leave } = await listen(url);
    // ffmpeg is held before it exits, so only its own word can take the figure this far.
    await eventually(() => {
      const figures = updates.map(({ data }) => data?.progress_combined ?? 0);
      expect(Math.max(...figures)).toBeGreaterThan(60);
    });
    leave();
    await sleep(ACK_WAIT_SECONDS * 1500);
    expect(worker.pids()).toHaveLength(1);
    worker.open();
    expect((await client.ended(id)).results.out).toHaveLength(1);
  });

  it('kills ffmpeg on a cancel', async () => {
    const { assembly_id: id } = await client.start(step(), [video]);
    const pid = await worker.firstPid();
    await client.call('DELETE', `/assemblies/${id}`);
    await gone(pid);
  });

  it("refuses an option that names a file, and gives ffmpeg's reason for one that fails", async () => {
    const output = join(tempDir(), 'written');
    const vf = `metadata=print:file=${output}`;
    expect(await client.run(step({ ffmpeg: { vf } }), [video])).toMatchObject({
      http: 400,
      error: 'VIDEO_ENCODE_VALIDATION',
      message: expect.stringContaining(
        'names a file, a URL or a socket, as the filter "metadata" can',
      ),
    });
    expect(existsSync(output)).toBe(false);
    worker.open();
    const { reason } = await client.run(step({ ffmpeg: { 'profile:v': 'finest' } }), [video]);
    expect(reason).toMatch(/Error setting profile finest/);
  });

  it("opens nothing else for a playlist or a script under a video's name", async () => {
    const requests = [];
    const bait = await serveHttp((request, response) => {
      requests.push(request.url);
      response.end(video.content);
    });
    const playlist = (uri) =>
      `#EXTM3U\n#EXT-X-TARGETDURATION:4\n#EXTINF:4,\n${uri}\n#EXT-X-ENDLIST\n`;
    const script = (uri) => `ffconcat version 1.0\nfile '${uri}'\n`;
    worker.open();
    for (const write of [playlist, script]) {
      for (const uri of [video.path, `${bait}/a.mp4`]) {
        const file = { name: 'holiday.mp4', content: write(uri) };
        expect(await client.run(step({ force_accept: true }), [file])).toMatchObject({
          error: 'INVALID_INPUT_ERROR',
          message: expect.stringMatching(/^"holiday.mp4" can't be encoded: .*not on whitelist/),
        });
      }
    }
    expect(requests).toEqual([]);
  });
});

describe('across faults', () => {
  afterEach(stopWorkers);

  it('joins the chunks of two workers without a seam, although one is killed in its second', async () => {
    const [doomed, survivor] = [startWorker('before'), startWorker('before')];
    const ffmpeg = { 'b:a': '192k', aac_coder: 'fast' };
    const { assembly_id: id } = await client.start(
      step({ turbo: true, chunk_duration: 1, ffmpeg }),
      [video],
    );
    const [first] = await Promise.all([doomed.firstPid(), survivor.firstPid()]);
    doomed.pass(first);
    const second = await eventually(() => {
      expect(doomed.pids()).toHaveLength(2);
      return doomed.pids().find((pid) => pid !== first);
    });
    await doomed.program.stop('SIGKILL');
    await gone(second);
    survivor.open();

    const status = await client.ended(id);
    expect(status).toMatchObject({
      ok: 'ASSEMBLY_COMPLETED',
      results: { out: [{ name: 'a.mp4' }] },
    });
    const plain = await client.run(step({ ffmpeg }), [video]);
    const numbers = await frameNumbers(await download(plain.results.out[0]));
    expect(numbers).toHaveLength(SECONDS * 30);
    const turbo = await download(status.results.out[0]);
    expect(await findSeams(turbo, { numbers, tone: { from: 0, to: SECONDS } })).toEqual([]);
  });

  it('kills ffmpeg at the deadline', async () => {
    const worker = startWorker('after', { MILLRACE_JOB_TIMEOUT_SECONDS: 3 });
    expect(await client.run(step(), [video])).toMatchObject({
      error: 'INTERNAL_COMMAND_TIMEOUT',
      message: expect.stringContaining('MILLRACE_JOB_TIMEOUT_SECONDS'),
    });
    for (const pid of worker.pids()) await gone(pid);
  });
});
