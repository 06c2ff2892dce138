import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CREDENTIALS, ffmpeg, serveHttp, startServer, tempDir } from '@millrace/testing';
import sharp from 'sharp';
import { pdf } from '@millrace/testing/documents';
import { Client, formOf, textFile } from './support/client.ts';
import { announce, createUpload, patch } from './support/tus.ts';

const LIMITS = {
  MILLRACE_MAX_UPLOAD_BYTES: 200_000,
  MILLRACE_MAX_IMPORT_BYTES: 1000,
  MILLRACE_MAX_REDIRECTS: 2,
  MILLRACE_MAX_FILES: 3,
  MILLRACE_MAX_FIELDS: 4,
  MILLRACE_MAX_FIELD_BYTES: 2000,
  MILLRACE_MAX_JSON_DEPTH: 8,
  MILLRACE_MAX_STEPS: 8,
  MILLRACE_MAX_JOBS: 12,
  MILLRACE_MAX_IMAGE_PIXELS: 10_000,
  MILLRACE_MAX_MEDIA_SECONDS: 2,
  MILLRACE_MAX_DOCUMENT_PAGES: 2,
  MILLRACE_MAX_ARCHIVE_ENTRIES: 3,
  MILLRACE_MAX_EXPANDED_BYTES: 100_000,
  MILLRACE_SCRIPT_MEMORY_BYTES: 32 * 1024 * 1024,
  MILLRACE_SCRIPT_TIMEOUT_MS: 5000,
};
const KEEP = { ':original': { robot: '/upload/handle' } };
const one = [textFile('a.txt')];
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
let server, client, origin;

beforeAll(async () => {
  server = await startServer(tempDir(), { ...LIMITS, MILLRACE_OUTBOUND_ALLOW: '127.0.0.1' });
  client = new Client(server.url);
  origin = await serveHttp(({ url }, response) => {
    const [, kind, count] = url.split('/');
    if (kind === 'hops' && count > 0) response.writeHead(302, { location: `/hops/${count - 1}` });
    response.end(Buffer.alloc(Number(count)));
  });
});
afterAll(() => server.program.stop());

const post = (form) => client.call('POST', '/assemblies?wait=true', form);
const imported = (path) => client.run({ imported: { robot: '/http/import', url: origin + path } });
const filtered = (accepts) => client.run({ kept: { robot: '/file/filter', accepts } }, one);
const hashes = (count) =>
  Object.fromEntries(times(count, (index) => [`s${index}`, { robot: '/file/hash' }]));

function unzipped(sizes) {
  const cwd = tempDir();
  for (const [index, size] of sizes.entries())
    writeFileSync(join(cwd, String(index)), Buffer.alloc(size));
  execFileSync('zip', ['-q', 'all.zip', ...sizes.map((_, index) => String(index))], { cwd });
  return client.run({ unpacked: { robot: '/file/decompress' } }, [
    textFile('all.zip', readFileSync(join(cwd, 'all.zip'))),
  ]);
}

/** Each runs an assembly that needs exactly this much of its limit. */
const USES = {
  MILLRACE_MAX_UPLOAD_BYTES: async (bytes) => {
    const bodyOf = (size) =>
      new Response(formOf({ steps: KEEP }, [textFile('a', Buffer.alloc(size))])).blob();
    return post(await bodyOf(bytes - (await bodyOf(0)).size));
  },
  MILLRACE_MAX_IMPORT_BYTES: (bytes) => imported(`/bytes/${bytes}`),
  MILLRACE_MAX_REDIRECTS: (hops) => imported(`/hops/${hops}`),
  MILLRACE_MAX_FILES: (count) =>
    client.run(
      KEEP,
      times(count, () => one[0]),
    ),
  MILLRACE_MAX_FIELDS: (count) =>
    client.run(KEEP, one, Object.fromEntries(times(count - 1, (index) => [`f${index}`, 'x']))),
  MILLRACE_MAX_FIELD_BYTES: (bytes) =>
    post(
      formOf(JSON.stringify({ auth: { key: CREDENTIALS.key }, steps: KEEP }).padEnd(bytes), one),
    ),
  MILLRACE_MAX_JSON_DEPTH: (depth) =>
    post(
      formOf(
        { steps: KEEP, fields: times(depth - 1, String).reduce((inner) => ({ inner }), 1) },
        one,
      ),
    ),
  MILLRACE_MAX_STEPS: (count) => client.run(hashes(count), one),
  // Two files through five steps, and their own two jobs, are twelve. An import is one more.
  MILLRACE_MAX_JOBS: (count) => {
    const imports = times(count - 12, (index) => [
      `i${index}`,
      { robot: '/http/import', url: `${origin}/bytes/1` },
    ]);
    return client.run({ ...hashes(5), ...Object.fromEntries(imports) }, [...one, ...one]);
  },
  MILLRACE_MAX_IMAGE_PIXELS: async (width) => {
    const content = await sharp({ create: { width, height: 1, channels: 3, background: 'red' } })
      .png()
      .toBuffer();
    return client.run({ small: { robot: '/image/resize', width: 10 } }, [
      { name: 'a.png', content },
    ]);
  },
  MILLRACE_MAX_MEDIA_SECONDS: (seconds) =>
    client.run({ mp3: { robot: '/audio/encode' } }, [
      { name: 'a.wav', content: ffmpeg('a.wav', `-f lavfi -i sine=d=${seconds}:r=8000`) },
    ]),
  MILLRACE_MAX_DOCUMENT_PAGES: (count) =>
    client.run(
      { pages: { robot: '/document/thumbs', width: 20, height: 20, trim_whitespace: false } },
      [pdf(times(count, () => ({})))],
    ),
  MILLRACE_MAX_ARCHIVE_ENTRIES: (count) => unzipped(times(count, () => 1)),
  MILLRACE_MAX_EXPANDED_BYTES: (bytes) => unzipped([1000, bytes - 1000]),
};

it.each(Object.entries(USES))(
  'admits all of %s, and refuses one more by its name',
  async (name, use) => {
    expect(await use(LIMITS[name])).toMatchObject({ ok: 'ASSEMBLY_COMPLETED' });
    expect(await use(LIMITS[name] + 1)).toMatchObject({
      error: expect.not.stringMatching(/^(SERVER_500|WORKER_JOB_ERROR)$/),
      message: expect.stringContaining(name),
    });
  },
);

it('admits a resumable upload of MILLRACE_MAX_UPLOAD_BYTES, and refuses one byte more', async () => {
  const size = LIMITS.MILLRACE_MAX_UPLOAD_BYTES;
  const create = async (length) =>
    createUpload(await announce(server.url, { steps: KEEP }), length);
  expect(
    (await patch((await create(size)).headers.get('location'), 0, Buffer.alloc(size))).status,
  ).toBe(204);
  const refusal = await create(size + 1);
  expect([refusal.status, await refusal.text()]).toEqual([
    413,
    expect.stringContaining('MILLRACE_MAX_UPLOAD_BYTES'),
  ]);
});

// The engine's own needs come on top of a script's, so these can't be tried to the unit.
it.each([
  [
    'MILLRACE_SCRIPT_MEMORY_BYTES',
    (share) => `new ArrayBuffer(${share * LIMITS.MILLRACE_SCRIPT_MEMORY_BYTES})`,
    0.9,
  ],
  [
    'MILLRACE_SCRIPT_TIMEOUT_MS',
    // Only time on a processor counts, so by the clock only an endless script is sure to be over.
    (share) =>
      `const end = Date.now() + ${share > 1 ? Infinity : share * LIMITS.MILLRACE_SCRIPT_TIMEOUT_MS}; while (Date.now() < end);`,
    0.2,
  ],
])('admits a script under %s, and refuses one over it', async (name, script, under) => {
  expect((await filtered(`\${${script(under)}; true}`)).ok).toBe('ASSEMBLY_COMPLETED');
  expect((await filtered(`\${${script(1.1)}; true}`)).message).toContain(name);
});
