import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  eventually,
  frameNumbers,
  newBucket,
  numberedVideo,
  probed,
  saved,
  serveHttp,
  startServer,
  tempDir,
} from '@millrace/testing';
import { launchBrowser, outsideRequestsOf } from './support/browser.ts';
import { Client } from './support/client.ts';
import { openPlayer } from './support/player.ts';

const gates = tempDir();
/** It stands before the real one, and waits while a file in `gates` names one of its arguments. */
const GATED_FFMPEG = `#!/bin/sh
PATH='${process.env.PATH}'
for word in libx264 image2; do
  case " $* " in *" $word "*)
    while [ -e '${gates}'/$word ]; do touch '${gates}'/$word.reached; sleep 0.05; done
  esac
done
exec ffmpeg "$@"`;

const EVERY_FRAME = [...Array(30).keys()];
const bundleOf = (...steps) => ({ steps, bundle_steps: true, group_by_original: true });
const keyOf = ({ url }, { credentials }) => url.split(`/${credentials.bucket}/`)[1];
const rendition = (height, keyframeEvery) => ({
  robot: '/video/encode',
  use: ':original',
  preset: 'hls/270p',
  width: (height * 16) / 9,
  height,
  ffmpeg: { g: keyframeEvery },
});

let server, client, clip;

beforeAll(async () => {
  const tools = tempDir();
  writeFileSync(join(tools, 'ffmpeg'), GATED_FFMPEG, { mode: 0o755 });
  const variables = { PATH: `${tools}:${process.env.PATH}`, MILLRACE_JOB_SLOTS: 4 };
  const services = ['api', 'planner', 'transfer', 'encode', '--dev'];
  server = await startServer(tempDir(), variables, services);
  client = new Client(server.url);
  const path = await numberedVideo({ name: 'clip.mp4', seconds: 3, rate: '10' });
  clip = { name: 'clip.mp4', content: readFileSync(path) };
});
afterAll(() => server.program.stop());

it('encodes and takes thumbnails at once, and stores each file as it appears', async () => {
  const bucket = await newBucket();
  const [encoder, grabber] = ['libx264', 'image2'].map((word) => join(gates, word));
  for (const gate of [encoder, grabber]) writeFileSync(gate, '');
  const steps = {
    encode: { use: ':original', robot: '/video/encode', preset: 'iphone', width: 320, height: 240 },
    thumbs: { use: ':original', robot: '/video/thumbs', count: 4 },
    export: { use: ['encode', 'thumbs'], robot: '/s3/store', ...bucket.credentials },
  };
  const { assembly_id: id } = await client.start(steps, [clip]);
  const fetchStored = async (file) => saved((await bucket.get(keyOf(file, bucket))).content);
  try {
    await eventually(() => {
      expect([encoder, grabber].map((gate) => existsSync(`${gate}.reached`))).toEqual([true, true]);
    });
    rmSync(grabber);
    const midway = await eventually(async () => {
      const status = await client.status(id);
      expect(status.results.thumbs).toHaveLength(4);
      return status;
    });
    expect([midway.ok, midway.results.encode]).toEqual(['ASSEMBLY_EXECUTING', undefined]);
    const thumbs = await Promise.all(midway.results.thumbs.map(fetchStored));
    const strip = saved(Buffer.concat(thumbs.map((path) => readFileSync(path))));
    expect(await frameNumbers(strip)).toEqual([6, 12, 18, 24]);
  } finally {
    for (const gate of [encoder, grabber]) rmSync(gate, { force: true });
  }
  const { ok, results } = await client.ended(id);
  expect(ok).toBe('ASSEMBLY_COMPLETED');
  expect(probed(await fetchStored(results.encode[0]))).toMatchObject({
    video: { codec_name: 'h264', width: 320, height: 240 },
    audio: { codec_name: 'aac' },
  });
});

describe('a stream on S3, of renditions whose keyframes differ', () => {
  let browser, site;

  beforeAll(async () => {
    const bucket = await newBucket({ 'index.html': '<!doctype html>' });
    const adaptive = (technique) => ({
      robot: '/video/adaptive',
      use: bundleOf('low', 'high'),
      technique,
      segment_duration: 1,
    });
    const steps = {
      low: rendition(72, 10),
      high: rendition(144, 13),
      hls: adaptive('hls'),
      cmaf: adaptive('cmaf'),
      stored: {
        robot: '/s3/store',
        use: ['hls', 'cmaf'],
        ...bucket.credentials,
        path: '${previous_step.name}/${file.meta.relative_path}/${file.name}',
      },
    };
    expect(await client.run(steps, [clip])).toMatchObject({ ok: 'ASSEMBLY_COMPLETED' });
    // The tests' S3 server answers only signed requests, so this is the CDN before it.
    site = await serveHttp(({ url }, response) =>
      bucket.get(url.slice(1)).then(
        ({ content, headers }) =>
          response
            .setHeader('Content-Type', url.endsWith('.html') ? 'text/html' : headers.ContentType)
            .end(content),
        () => response.writeHead(404).end(),
      ),
    );
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  it.each(['hls', 'cmaf'])('plays to its end in each of them in hls.js, as %s', async (step) => {
    const page = await openPlayer(browser, `${site}/index.html`, `${site}/${step}/playlist.m3u8`);
    const outside = outsideRequestsOf(page);
    await page.waitForFunction('video.ended');
    const heights = await page.evaluate('hls.levels.map(({ height }) => height)');
    expect([heights, await page.evaluate('video.videoHeight')]).toEqual([[72, 144], 72]);

    await page.evaluate('hls.currentLevel = 1; video.currentTime = 1.1; video.play()');
    await page.waitForFunction('video.ended && video.videoHeight === 144');
    expect(await page.evaluate('video.duration')).toBeCloseTo(3, 0);
    expect(await page.evaluate('video.webkitAudioDecodedByteCount')).toBeGreaterThan(0);
    expect([await page.evaluate('failures'), outside]).toEqual([[], []]);
    await page.close();
  });
});

it("lists an encode's segments in playlists that ffmpeg plays", async () => {
  const steps = {
    segments: { ...rendition(72, 10), segment: true, segment_duration: 1 },
    listed: { robot: '/media/playlist', use: bundleOf('segments'), name: 'low.m3u8', result: true },
    master: { robot: '/media/playlist', use: bundleOf('listed') },
  };
  const { results } = await client.run(steps, [clip]);
  const listed = await (await fetch(results.listed[0].url)).text();
  expect(listed.match(/EXTINF:[\d.]+|DISCONTINUITY/g)).toEqual(Array(3).fill('EXTINF:1.000000'));
  expect(await frameNumbers(results.master[0].url)).toEqual(EVERY_FRAME);
});

it('gives a video the subtitles that were uploaded with it', async () => {
  const use = [
    { name: ':original', fields: 'text', as: 'subtitles' },
    { name: ':original', fields: 'file', as: 'video' },
  ];
  const text = { name: 'a.srt', field: 'text', content: '1\n00:00:01,000 --> 00:00:02,000\nHi\n' };
  const { results } = await client.run({ step: { robot: '/video/subtitle', use } }, [text, clip]);
  expect(results.step).toMatchObject([{ original_name: 'clip.mp4', meta: { num_subtitles: 1 } }]);
});
