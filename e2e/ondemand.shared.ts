import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { frameNumbers, freePort, numberedVideo, startServer, tempDir } from '@millrace/testing';
import { publish } from './support/cdn.ts';
import { Client } from './support/client.ts';
import { bytesAt, linksAt, ondemandSteps } from './support/hls.ts';
import { scrape } from './support/metrics.ts';
import { startVideoOrigin } from './support/video-origin.ts';

const shared = (...path) => join(process.env.SHARED_DIR, ...path);
const H264 = '-c:v libx264 -preset veryfast -g 50';
const FASTSTART = `${H264} -movflags faststart`;
let server, workers, origin, template;

beforeAll(async () => {
  server = await startServer(tempDir(), {}, ['api', 'planner', 'transfer', '--dev']);
  const variables = { MILLRACE_NATS_URL: readFileSync(`${server.dataDir}/nats/url`, 'utf8') };
  // With one slot each they take turns, so neighbouring segments come from different processes.
  const startWorker = async () => {
    const port = await freePort();
    const own = { ...variables, MILLRACE_MONITOR_PORT: port, MILLRACE_JOB_SLOTS: 1 };
    const { program } = await startServer(server.dataDir, own, ['vod', '--dev']);
    return { program, monitorUrl: `http://127.0.0.1:${port}` };
  };
  workers = await Promise.all([startWorker(), startWorker()]);
  origin = await startVideoOrigin();
  const variants = { small: { preset: 'hls/270p', width: 160, height: 90 } };
  template = await publish(new Client(server.url), ondemandSteps(origin.importer, { variants }));
});
afterAll(async () => {
  await Promise.all(workers.map(({ program }) => program.stop()));
  await server.program.stop();
});

async function verdictOn(path, frames, flags) {
  const [playlist] = await linksAt(template.url(origin.add(readFileSync(path)).name));
  for (const segment of (await linksAt(playlist)).reverse()) await bytesAt(segment);
  const args = [shared('tools/check-hls.mjs'), playlist.href, String(frames), ...flags];
  return new Promise((resolve) => {
    execFile(process.execPath, args, (_, stdout, stderr) => resolve(stdout + stderr));
  });
}

it.each([
  ['29.97 fps and 44.1 kHz', 'a.mp4', { rate: '30000/1001', sound: { sampleRate: 44_100 } }],
  [
    'a variable frame rate',
    'a.mp4',
    { filters: `select='not(between(n,160,200))*gt(mod(n+1,7),0)'` },
  ],
  ['no audio', 'a.mp4', { sound: null }],
  ['48 kHz and the index at the end', 'a.mp4', { options: H264 }],
  [
    'Matroska',
    'a.mkv',
    { rate: '24000/1001', sound: { sampleRate: 44_100 }, options: `${H264} -c:a aac` },
  ],
  ['WebM', 'a.webm', { options: '-c:v libvpx-vp9 -deadline realtime -cpu-used 8 -c:a libopus' }],
])('check-hls passes segments made last to first from a source with %s', async (_, name, more) => {
  const video = { name, seconds: 15, rate: '30', options: FASTSTART, ...more };
  const path = await numberedVideo(video);
  const { length } = await frameNumbers(path, `fps=${video.rate}`);
  expect(await verdictOn(path, length, more.sound === null ? ['--no-audio'] : [])).toMatch(
    /^PASS$/m,
  );
});

it.each([
  ['iphone-rotated.mov', 14],
  ['mediarecorder-video.webm', 74],
])('check-hls passes the sample %s', async (name, frames) => {
  expect(await verdictOn(shared('samples', name), frames, ['--not-sine'])).toMatch(/^PASS$/m);
});

it('had segments made by both workers', async () => {
  for (const { monitorUrl } of workers) {
    const { sum } = await scrape(monitorUrl);
    expect(sum('millrace_tool_seconds_count', { tool: 'ffmpeg' })).toBeGreaterThan(0);
  }
});
