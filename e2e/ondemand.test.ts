import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findCommand } from '@millrace/media/programs';
import {
  eventually,
  frameNumbers,
  newBucket,
  numberedVideo,
  serveHttp,
  startServer,
  tempDir,
  toolOutput,
} from '@millrace/testing';
import sharp from 'sharp';
import { launchBrowser } from './support/browser.ts';
import { manage, publish } from './support/cdn.ts';
import { Client } from './support/client.ts';
import { bytesAt, linksAt, ondemandSteps, statusAt } from './support/hls.ts';
import { openPlayer } from './support/player.ts';
import { isAlive } from './support/processes.ts';
import { startVideoOrigin } from './support/video-origin.ts';

const SMALL = { preset: 'hls/270p', width: 160, height: 90 };
const VARIANTS = { small: SMALL, large: { ...SMALL, width: 320, height: 180 } };
const tools = tempDir();
let server, client, origin, clip, heavy, plain;

/** The process ids of every ffmpeg that the server has started. */
const encodes = () =>
  existsSync(`${tools}/runs`) ? readFileSync(`${tools}/runs`, 'utf8').trim().split('\n') : [];
const segmentUrl = (template, file, index) =>
  template.url(`${file.name}?asset=small/seg__${index}.ts`);
const counting = (length, from = 0) => Array.from({ length }, (_, frame) => from + frame);

function saved(bytes) {
  const path = join(tempDir(), 'segment.ts');
  writeFileSync(path, bytes);
  return path;
}

beforeAll(async () => {
  const recorder = `#!/bin/sh\necho $$ >> ${tools}/runs\nexec ${findCommand('ffmpeg')} "$@"\n`;
  writeFileSync(`${tools}/ffmpeg`, recorder, { mode: 0o755 });
  const variables = { PATH: `${tools}:${process.env.PATH}`, MILLRACE_JOB_ATTEMPTS: 2 };
  const services = ['api', 'planner', 'transfer', 'vod', '--dev'];
  const x264 = '-c:v libx264 -preset ultrafast -g 60';
  // Noise makes each segment span many blocks of the cache.
  const noisy = { filters: 'noise=alls=20:allf=t', options: `${x264} -qp 4 -movflags faststart` };
  [server, origin, clip, heavy] = await Promise.all([
    startServer(tempDir(), variables, services),
    startVideoOrigin(),
    numberedVideo({ name: 'a.mp4', seconds: 12, rate: '5', options: x264 }).then(readFileSync),
    numberedVideo({ name: 'a.mp4', seconds: 30, ...noisy }).then(readFileSync),
  ]);
  client = new Client(server.url);
  plain = await publish(client, ondemandSteps(origin.importer, { variants: VARIANTS }));
});
afterAll(() => server.program.stop());

describe('from a bucket', () => {
  const importer = { robot: '/s3/import', path: '${fields.input}', credentials: 'videos' };
  const rung = (height, more = {}) => [
    `${height}p`,
    { preset: `hls/${height}p`, ffmpeg_stack: 'v6.0.0', ...more },
  ];
  let master;

  beforeAll(async () => {
    const { credentials: content } = await newBucket({ 'films/a clip.mp4': clip });
    await manage(client, 'POST', '/template_credentials', { name: 'videos', type: 's3', content });
    const variants = Object.fromEntries([480, 720, 1080].map((height) => rung(height)));
    const template = await publish(client, ondemandSteps(importer, { variants }));
    master = template.url('films/a%20clip.mp4');
  });

  it('encodes nothing for playlists', async () => {
    const before = encodes();
    const playlists = await linksAt(master);
    expect(playlists.map(({ searchParams }) => searchParams.get('asset'))).toEqual(
      ['480p', '720p', '1080p'].map((name) => `${name}/playlist.m3u8`),
    );
    for (const playlist of playlists) expect(await linksAt(playlist)).toHaveLength(2);
    expect(encodes()).toEqual(before);
  });

  it('plays, seeks and switches variants in hls.js', async () => {
    const home = await serveHttp((_, response) => response.end('<!doctype html>'));
    const browser = await launchBrowser();
    try {
      const page = await openPlayer(browser, home, master);
      await page.waitForFunction('video.currentTime > 0.5 && video.videoHeight === 480');
      await page.evaluate('video.pause(); hls.currentLevel = 1; video.currentTime = 10.5');
      await page.waitForFunction('video.videoHeight === 720');
      await page.evaluate('video.play()');
      await page.waitForFunction('video.ended');
      expect(await page.evaluate('video.duration')).toBeCloseTo(12, 0);
      expect(await page.evaluate('video.webkitAudioDecodedByteCount')).toBeGreaterThan(0);
      expect(await page.evaluate('failures')).toEqual([]);
    } finally {
      await browser.close();
    }
  });

  it('lays an imported watermark on the picture', async () => {
    const create = { width: 32, height: 18, channels: 3, background: 'red' };
    const mark = origin.add(await sharp({ create }).png().toBuffer());
    const marked = { watermark_size: '50%', watermark_position: 'bottom-right' };
    const template = await publish(client, {
      'video-import': { ...importer, return_file_stubs: true },
      'watermark-import': { robot: '/http/import', path: mark.url },
      vod: {
        robot: '/video/ondemand',
        use: {
          steps: [
            { name: 'video-import', as: 'video' },
            { name: 'watermark-import', as: 'watermark' },
          ],
        },
        variants: Object.fromEntries([rung(720, marked), rung(1080, marked)]),
      },
      serve: { robot: '/file/serve', use: 'vod' },
    });
    const [playlist] = await linksAt(template.url('films/a%20clip.mp4'));
    const segment = saved(await bytesAt((await linksAt(playlist))[1]));
    const quarters = ['-vf', 'scale=2:2:flags=neighbor', '-frames:v', '1', '-pix_fmt', 'rgb24'];
    const pixels = await toolOutput('ffmpeg', ['-i', segment, ...quarters, '-f', 'rawvideo', '-']);
    const isRed = [0, 3, 6, 9].map((at) => pixels[at] - pixels[at + 1] > 200);
    expect(isRed).toEqual([false, false, false, true]);
  });

  it('answers 404 for a missing source or asset', async () => {
    const assets = ['4k/playlist.m3u8', '480p/seg__2.ts', '480p/seg__-1.ts', 'nonsense'];
    const urls = [`${master}.gone`, ...assets.map((asset) => `${master}?asset=${asset}`)];
    expect(await Promise.all(urls.map(statusAt))).toEqual(urls.map(() => 404));
  });
});

it('is read by ffmpeg from the master URL', async () => {
  expect(await frameNumbers(plain.url(origin.add(clip).name))).toEqual(counting(60));
});

it('serves a source that is imported whole, with the same watermark position throughout', async () => {
  const create = { width: 8, height: 8, channels: 3, background: 'red' };
  const mark = origin.add(await sharp({ create }).png().toBuffer());
  const small = {
    ...{ ...SMALL, watermark_url: mark.url, watermark_size: '30%' },
    watermark_position: ['top-left', 'top', 'top-right', 'bottom-left', 'bottom', 'bottom-right'],
  };
  const steps = ondemandSteps(origin.importer, { variants: { small }, segment_duration: 3 });
  const template = await publish(client, { ...steps, import: origin.importer });
  const [playlist] = await linksAt(template.url(origin.add(clip).name));
  const joined = saved(Buffer.concat(await Promise.all((await linksAt(playlist)).map(bytesAt))));
  const redness = ['-vf', 'extractplanes=v,scale=3:2:flags=area', '-f', 'rawvideo', '-'];
  const cells = await toolOutput('ffmpeg', ['-i', joined, ...redness]);
  const places = counting(60).map((frame) => {
    const six = [...cells.subarray(frame * 6, frame * 6 + 6)];
    return six.findIndex((level) => level > 140);
  });
  expect(places[0]).toBeGreaterThanOrEqual(0);
  expect(new Set(places).size).toBe(1);
});

describe('with signed URLs', () => {
  const LIFE_MS = 600_000;
  const expiryOf = (url) => Number(url.searchParams.get('exp'));
  let file, guarded;

  const entry = (query) => guarded.signedUrl(file.name, query, Date.now() + LIFE_MS / 2);

  beforeAll(async () => {
    file = origin.add(clip);
    const params = { variants: VARIANTS, enabled_variants: '${fields.vars}', sign_urls_for: 600 };
    const steps = ondemandSteps(origin.importer, { ...params, asset_param_name: 'part' });
    guarded = await publish(client, steps, { require_signature_auth: 1 });
  });

  it('lists and makes only the variants that were signed for', async () => {
    const playlists = await linksAt(entry({ vars: 'small', viewer: 'a&b "c"' }));
    expect(playlists).toHaveLength(1);
    const [segment] = await linksAt(playlists[0]);
    expect(Object.fromEntries(segment.searchParams)).toMatchObject({
      vars: 'small',
      viewer: 'a&b "c"',
      part: 'small/seg__0.ts',
    });
    expect(await statusAt(segment)).toBe(200);

    const changes = { vars: 'small,large', part: 'large/seg__0.ts', exp: expiryOf(segment) + 1 };
    for (const [name, value] of Object.entries(changes)) {
      const changed = new URL(segment);
      changed.searchParams.set(name, value);
      expect([name, await statusAt(changed)]).toEqual([name, 403]);
    }
    for (const part of ['large/playlist.m3u8', 'large/seg__0.ts'])
      expect(await statusAt(entry({ vars: 'small', part }))).toBe(404);
  });

  it("gives a late viewer's links their whole life, which a variant playlist doesn't extend", async () => {
    const [early] = await linksAt(entry({ vars: 'small,large' }));
    await linksAt(early);
    await eventually(() => expect(Date.now()).toBeGreaterThan(expiryOf(early) - LIFE_MS));
    const arrival = Date.now();
    const lateEntry = entry({ vars: 'small,large' });
    expect((await fetch(lateEntry, { method: 'HEAD' })).headers.get('x-cache')).toBe('HIT');
    const [late] = await linksAt(lateEntry);
    expect(expiryOf(late)).toBeGreaterThanOrEqual(arrival + LIFE_MS);
    for (const playlist of [early, late])
      expect((await linksAt(playlist)).map(expiryOf)).toEqual([playlist, playlist].map(expiryOf));
  });
});

// Segment 2 of `heavy` takes up its bytes from 40 % to 60 %.
describe('a cold segment', () => {
  const isWhole = async (bytes) =>
    expect(await frameNumbers(saved(bytes))).toEqual(counting(180, 360));

  it('reaches 50 viewers from one encode, and starts to before that has its input', async () => {
    const file = origin.add(heavy);
    const before = encodes().length;
    file.holdFrom(0.56);
    const url = segmentUrl(plain, file, 2);
    const replies = await Promise.all(counting(50).map(() => fetch(url)));
    const readers = replies.map(({ body }) => body.getReader());
    const openings = await Promise.all(readers.map(async (reader) => (await reader.read()).value));
    expect(openings.map(([syncByte]) => syncByte)).toEqual(openings.map(() => 0x47));
    file.mend();
    const bodies = await Promise.all(
      replies.map(async ({ body }, viewer) => {
        readers[viewer].releaseLock();
        const chunks = [openings[viewer]];
        for await (const chunk of body) chunks.push(chunk);
        return Buffer.concat(chunks);
      }),
    );
    await isWhole(bodies[0]);
    expect([...bodies, await bytesAt(url)].every((body) => body.equals(bodies[0]))).toBe(true);
    expect(encodes()).toHaveLength(before + 1);
  });

  it('reads little more than its share of the source', async () => {
    const file = origin.add(heavy);
    const before = origin.sentBytes;
    await bytesAt(segmentUrl(plain, file, 2));
    expect((origin.sentBytes - before) / (heavy.length / 5)).toBeLessThan(2.5);
  });

  it('leaves no ffmpeg and nothing in the cache when its viewers go', async () => {
    const file = origin.add(heavy);
    file.holdFrom(0.56);
    const url = segmentUrl(plain, file, 2);
    const replies = await Promise.all([fetch(url), fetch(url)]);
    const pid = Number(encodes().at(-1));
    expect(isAlive(pid)).toBe(true);
    for (const { body } of replies) await body.cancel();
    await eventually(() => expect(isAlive(pid)).toBe(false));
    file.mend();
    await isWhole(await bytesAt(url));
  });

  it('is whole although the origin drops one connection', async () => {
    const file = origin.add(heavy);
    file.dropFrom(0.5, 1);
    const url = segmentUrl(plain, file, 2);
    await isWhole(await bytesAt(url).catch(() => bytesAt(url)));
    expect(file.drops).toBe(1);
  });

  it('is an error, and is not cached, while the origin keeps dropping them', async () => {
    const file = origin.add(heavy);
    file.dropFrom(0.5, Infinity);
    const url = segmentUrl(plain, file, 2);
    await expect(bytesAt(url)).rejects.toThrow(/terminated|HTTP 502/);
    const { status } = await fetch(url, { method: 'HEAD' });
    expect(status).toBe(502);
    file.mend();
    await isWhole(await bytesAt(url));
  });
});

it('encodes ahead as far as prefetch_segments says', async () => {
  const params = { variants: VARIANTS, segment_duration: 2, prefetch_segments: 2 };
  const template = await publish(client, ondemandSteps(origin.importer, params));
  const file = origin.add(clip);
  const before = encodes().length;
  await bytesAt(segmentUrl(template, file, 3));
  // They are made in turn, so the second starts only once the first is whole.
  await eventually(() => expect(encodes()).toHaveLength(before + 3));
  expect(await frameNumbers(saved(await bytesAt(segmentUrl(template, file, 4))))).toEqual(
    counting(10, 40),
  );
  await eventually(() => expect(isAlive(Number(encodes().at(-1)))).toBe(false));
  expect(encodes()).toHaveLength(before + 3);
});

it('by default cuts every six seconds, and signs no link', async () => {
  const [playlist] = await linksAt(plain.url(origin.add(clip).name));
  expect([playlist.search, String(await bytesAt(playlist)).match(/^(#EXTINF|\?).*/gm)]).toEqual([
    '?asset=small%2Fplaylist.m3u8',
    [0, 1].flatMap((index) => ['#EXTINF:6.000000,', `?asset=small%2Fseg__${index}.ts`]),
  ]);
});
