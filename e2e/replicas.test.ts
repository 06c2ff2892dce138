import { createHash, randomBytes } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { PassThrough } from 'node:stream';
import { randomId } from '@millrace/assembly';
import {
  eventually,
  FaultyLink,
  ffmpeg,
  H264,
  newBucket,
  serveOrigin,
  startNats,
  startServer,
  tempDir,
} from '@millrace/testing';
import { publish } from './support/cdn.ts';
import { Client, download, filesUnder, media, textFile } from './support/client.ts';
import { announce, createUpload, locationOf, offsetOf, patch } from './support/tus.ts';
import { listen, withoutProgress } from './support/updates.ts';

const HASH = { hashed: { robot: '/file/hash' } };
const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');
const on = (server, url) => url.replace(/^http:\/\/[^/]+/, server.url);

let nats, variables, firstToS3, first, second, workers, video;

beforeAll(async () => {
  const noise = '-f lavfi -i nullsrc=s=640x360:d=1,noise=alls=100:allf=t';
  video = { name: 'noise.mp4', content: ffmpeg('noise.mp4', `${noise} ${H264} -qp 8`) };
  nats = await startNats(tempDir());
  variables = {
    ...(await newBucket()).variables,
    MILLRACE_NATS_URL: nats.url,
    MILLRACE_MASTER_KEY: randomId(),
    MILLRACE_OUTBOUND_ALLOW: '127.0.0.1',
    MILLRACE_ACK_WAIT_SECONDS: 4,
  };
  firstToS3 = await FaultyLink.to(variables.MILLRACE_S3_ENDPOINT);
  [first, second, workers] = await Promise.all([
    startServer(tempDir(), { ...variables, MILLRACE_S3_ENDPOINT: firstToS3.url }, ['api']),
    startServer(tempDir(), variables, ['api']),
    startServer(tempDir(), variables, ['planner', 'transfer', 'filter', 'preview']),
  ]);
});
afterAll(async () => {
  first.program.child.kill('SIGCONT');
  await Promise.all([first, second, workers].map(({ program }) => program.stop()));
  firstToS3.close();
  await nats.program.stop();
});

it("two api replicas continue each other's uploads, stream the events and serve the files", async () => {
  const content = randomBytes(300_000);
  const assembly = await announce(first.url, { steps: HASH });
  const updates = await listen(on(second, assembly.update_stream_url));
  const url = await locationOf(createUpload(assembly, content.length));
  for (const [index, server] of [second, first, second].entries()) {
    const offset = await offsetOf(on(server, url));
    expect(offset).toBe(index * 100_000);
    await patch(on(server, url), offset, content.subarray(offset, offset + 100_000));
  }
  expect(withoutProgress(await updates.done).slice(-2)).toEqual([
    'assembly_result_finished',
    'assembly_finished',
  ]);
  const [file] = (await new Client(first.url).status(assembly.assembly_id)).results.hashed;
  expect(file.meta.hash).toBe(sha256(content));
  for (const server of [first, second]) {
    const reply = await fetch(on(server, file.url), { headers: { range: 'bytes=99999-200000' } });
    expect(Buffer.from(await reply.arrayBuffer()).equals(content.subarray(99_999, 200_001))).toBe(
      true,
    );
  }
  expect([first, second].flatMap(({ dataDir }) => readdirSync(dataDir))).toEqual([]);
});

/** An upload of which the first replica has 400 bytes, from a request that stays open. */
async function hangingUpload() {
  const [content, body] = [randomBytes(1000), new PassThrough()];
  const assembly = await announce(first.url, { steps: HASH });
  const url = await locationOf(createUpload(assembly, content.length));
  body.write(content.subarray(0, 400));
  const reply = patch(url, 0, body).catch(() => undefined);
  await eventually(async () => {
    const status = await new Client(second.url).status(assembly.assembly_id);
    expect(status.tus_uploads[0].offset).toBe(400);
  });
  return { assembly, url, content, body, reply };
}

it('one replica takes over from another, and keeps what had arrived there', async () => {
  const { url, reply } = await hangingUpload();
  await eventually(async () => expect(await offsetOf(on(second, url))).toBe(400));
  await reply;
});

it('a request that loses its lock during an outage gets a status that clients retry', async () => {
  const assembly = await announce(first.url, { steps: HASH });
  const url = await locationOf(createUpload(assembly, 1000));
  firstToS3.cut();
  const cutAt = firstToS3.resets;
  const reply = patch(url, 0, 'some bytes');
  await eventually(() => expect(firstToS3.resets).toBeGreaterThan(cutAt));
  // It asks for the lock until it gives up, since the holder is stuck.
  await offsetOf(on(second, url));
  firstToS3.mend();
  expect((await reply).status).toBe(423);
});

it('a replica that wakes up with a stale upload does no harm to the finished one', async () => {
  const { assembly, url, content, body, reply } = await hangingUpload();
  first.program.child.kill('SIGSTOP');
  await eventually(async () => expect((await patch(on(second, url), 0, content)).status).toBe(204));
  const { results } = await new Client(second.url).ended(assembly.assembly_id);

  first.program.child.kill('SIGCONT');
  // This brings the woken replica up to date.
  await new Client(first.url).status(assembly.assembly_id);
  body.end();
  await reply;
  expect(await offsetOf(url)).toBe(content.length);
  expect(readFileSync(await download(results.hashed[0])).equals(content)).toBe(true);
});

it('robots that need a path or seek read from the bucket, and keep no copy', async () => {
  expect(video.content.length).toBeGreaterThan(4 * 1024 * 1024);
  const steps = { previews: { robot: '/file/preview', width: 64, height: 36 } };
  const status = await new Client(second.url).run(steps, [video, media('letter.pdf')]);
  expect([status.ok, status.warnings ?? []]).toEqual(['ASSEMBLY_COMPLETED', []]);
  expect(status.uploads[0].meta).toMatchObject({ width: 640, duration: 1 });
  expect(status.results.previews.map(({ meta }) => meta.preview_strategy).sort()).toEqual([
    'frame',
    'page',
  ]);
  const left = filesUnder(workers.dataDir);
  expect(left.filter((path) => path.includes('/blocks-'))).not.toEqual([]);
  expect(left.filter((path) => /\/(job-|storage\/)/.test(path))).toEqual([]);
});

it('a message too large for the bus reaches the other processes', async () => {
  const fields = { long: 'x'.repeat(1_100_000) };
  const { assembly_id: id } = await new Client(first.url).start(HASH, [textFile('a.txt')], fields);
  const status = await new Client(second.url).ended(id);
  expect([status.ok, status.fields.long.length]).toEqual(['ASSEMBLY_COMPLETED', 1_100_000]);
});

it("one replica's CDN result is a hit on the other", async () => {
  const origin = await serveOrigin({ 'a.jpg': media('landscape.jpg').content });
  const template = await publish(new Client(first.url), {
    imported: { robot: '/http/import', url: `${origin.url}/\${fields.input}` },
    small: { robot: '/image/resize', width: 32 },
    served: { robot: '/file/serve', cache_duration: 600 },
  });
  const get = async (server) => {
    const reply = await fetch(on(server, template.url('a.jpg')));
    return [reply.headers.get('x-cache'), sha256(Buffer.from(await reply.arrayBuffer()))];
  };
  const [source, hash] = await get(first);
  expect(source).toBe('MISS');
  await eventually(async () => expect(await get(first)).toEqual(['HIT', hash]));
  expect(await get(second)).toEqual(['HIT', hash]);
});

it.each([
  ['planner', { MILLRACE_MASTER_KEY: '' }, 'MILLRACE_MASTER_KEY must be set'],
  ['planner', { MILLRACE_MASTER_KEY: randomId() }, 'Every service needs the master key'],
  ['api', { MILLRACE_AUTH_SECRET: '' }, 'MILLRACE_AUTH_SECRET must be set'],
  [
    'api',
    { MILLRACE_S3_SECRET: 'wrong' },
    "The storage bucket can't be used: the server answered HTTP 403",
  ],
])('%s refuses to start with a missing or wrong secret (%#)', async (service, changes, message) => {
  await expect(startServer(tempDir(), { ...variables, ...changes }, [service])).rejects.toThrow(
    message,
  );
});
