import { hash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { ffmpeg, newBucket, serveHttp, serveOrigin, sharedServer } from '@millrace/testing';
import sharp from 'sharp';
import { Client, download, media } from './support/client.ts';

let client, video;

beforeAll(async () => {
  const source = '-f lavfi -i testsrc2=s=160x90:r=10:d=60,noise=alls=40:allf=t';
  video = ffmpeg('long.mp4', `${source} -preset ultrafast -qp 1 -g 10`);
  client = new Client((await sharedServer()).url);
});

const stubsOf = (url, more) => ({
  robot: '/http/import',
  url,
  return_file_stubs: true,
  result: true,
  ...more,
});
const preview = { robot: '/file/preview', use: 'imported' };

it('previews a remote video from a few of its ranges', async () => {
  const origin = await serveOrigin({ 'long.mp4': video });
  const { results } = await client.run({ imported: stubsOf(`${origin.url}/long.mp4`), preview });
  expect(results.imported).toMatchObject([
    {
      name: 'long.mp4',
      size: video.length,
      mime: 'video/mp4',
      md5hash: null,
      meta: { duration: 60 },
    },
  ]);
  expect(results.preview[0].meta.preview_strategy).toBe('frame');
  expect((await sharp(await download(results.preview[0])).stats()).entropy).toBeGreaterThan(3);
  expect(origin.sentBytes).toBeLessThan(video.length / 4);
  expect(readFileSync(await download(results.imported[0])).equals(video)).toBe(true);
});

it('downloads once from an origin without ranges, and again when the file changes', async () => {
  const origin = Object.assign(await serveOrigin({ 'long.mp4': video }), { hasRanges: false });
  const hashed = { robot: '/file/hash', use: 'imported', algorithm: 'md5' };
  const steps = { imported: stubsOf(`${origin.url}/long.mp4`), preview, hashed };
  for (let round = 0; round < 2; round++) {
    const { results } = await client.run(steps);
    expect([results.preview[0].meta.preview_strategy, results.hashed[0].meta.hash]).toEqual([
      'frame',
      hash('md5', video),
    ]);
  }
  expect(origin.sentBytes).toBe(video.length);
  origin.files['long.mp4'] = Buffer.from('changed');
  expect((await client.run(steps)).results.hashed[0].meta.hash).toBe(hash('md5', 'changed'));
});

it('imports whole what is empty or of unknown length, and refuses what is too large', async () => {
  const origin = await serveOrigin({ empty: Buffer.alloc(0), 'long.mp4': video });
  const chunked = await serveHttp((_, response) => response.write('a') && response.end('bc'));
  const { results } = await client.run({ imported: stubsOf([`${origin.url}/empty`, chunked]) });
  expect(results.imported.map(({ md5hash }) => md5hash)).toEqual([
    hash('md5', ''),
    hash('md5', 'abc'),
  ]);
  const refused = await client.run({
    imported: stubsOf(`${origin.url}/long.mp4`, { max_file_size: 99 }),
  });
  expect(refused.message).toContain('over 99 bytes (max_file_size)');
});

it('reads stubs from S3 in every way, and shows nothing of their signed URLs', async () => {
  const photo = media('landscape.jpg').content;
  const bucket = await newBucket({
    'in/long.mp4': video,
    'in/a photo+.jpg': photo,
    'in/empty': '',
  });
  const imported = {
    robot: '/s3/import',
    ...bucket.credentials,
    path: 'in/',
    return_file_stubs: true,
  };
  const stored = {
    robot: '/s3/store',
    use: 'imported',
    ...bucket.credentials,
    path: 'out/${file.name}',
  };
  const status = await client.run({ imported, preview, stored });
  const strategies = status.results.preview.map((file) => [
    file.original_name,
    file.meta.preview_strategy,
  ]);
  expect(Object.fromEntries(strategies)).toEqual({
    'long.mp4': 'frame',
    'a photo+.jpg': 'image',
    empty: 'icon',
  });
  expect((await bucket.get('out/long.mp4')).content.equals(video)).toBe(true);
  expect(JSON.stringify(status)).not.toMatch(/X-Amz|tester/i);
  expect((await client.run({ imported: { ...imported, path: 'in/none' } })).error).toBe(
    'S3_NOT_FOUND',
  );
});

it('fails, rather than make do with a part, when the origin stops answering', async () => {
  const origin = await serveOrigin({ 'long.mp4': video });
  origin.meddle = ({ headers }, response) => {
    const share = parseInt(headers.range.slice(6)) / video.length;
    if (share > 0.2 && share < 0.8) response.writeHead(403).end();
  };
  expect(await client.run({ imported: stubsOf(`${origin.url}/long.mp4`), preview })).toMatchObject({
    error: 'IMPORT_FILE_ERROR',
    message: "A remote file can't be read: its origin answered HTTP 403.",
  });
});
