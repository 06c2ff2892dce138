import { hash, randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { Egress } from '@millrace/egress';
import { eventually, serveOrigin, tempDir } from '@millrace/testing';
import fc from 'fast-check';
import { BLOCK_BYTES, BlockCache } from './block-cache.ts';
import { shareRanges } from './range-server.ts';
import { Remotes } from './remotes.ts';
import { stubOf } from './stub.ts';

const FILE = randomBytes(10 * BLOCK_BYTES + 123);
const egress = new Egress(['127.0.0.1']);
afterAll(() => egress.close());

async function setUp({ hasRanges = true, blocks = 100, through = egress } = {}) {
  const origin = Object.assign(await serveOrigin({ file: FILE }), { hasRanges });
  const folder = tempDir();
  const remotes = new Remotes(new BlockCache(folder, blocks * BLOCK_BYTES), {
    egress: through,
    maxRedirects: 0,
  });
  const remote = {
    url: `${origin.url}/file`,
    headers: {},
    version: `"${hash('md5', FILE)}"`,
    hasRanges,
  };
  return { origin, folder, open: () => remotes.open(stubOf(['file'], FILE.length, remote)) };
}

it.each([true, false])(
  'gives any range, and fetches no byte twice (ranges: %s)',
  async (hasRanges) => {
    const { origin, open } = await setUp({ hasRanges });
    const position = fc.nat(FILE.length + 10);
    const property = fc.asyncProperty(
      fc.array(fc.tuple(position, position), { maxLength: 4 }),
      (pairs) =>
        Promise.all(
          pairs.map(async (pair) => {
            const [start, end] = pair.toSorted((a, b) => a - b);
            expect((await open().bytes({ start, end })).equals(FILE.subarray(start, end + 1))).toBe(
              true,
            );
          }),
        ).then(() => true),
    );
    await fc.assert(property, { seed: 7, numRuns: 20 });
    expect((await open().bytes()).equals(FILE)).toBe(true);
    expect([origin.sentBytes, origin.requests.length]).toEqual([FILE.length, hasRanges ? 11 : 1]);
  },
);

it('fetches only the block that holds a range', async () => {
  const { origin, open } = await setUp();
  await open().bytes({ start: 5 * BLOCK_BYTES + 1, end: 5 * BLOCK_BYTES + 9 });
  expect(origin.requests).toEqual([`GET /file bytes=${5 * BLOCK_BYTES}-${6 * BLOCK_BYTES - 1}`]);
});

it('keeps no more on disk than its bound', async () => {
  const { folder, open } = await setUp({ blocks: 3 });
  expect((await open().bytes()).equals(FILE)).toBe(true);
  await eventually(() => expect(readdirSync(folder).length).toBeLessThanOrEqual(3));
});

it.each([true, false])(
  'asks again when the origin drops the connection (ranges: %s)',
  async (hasRanges) => {
    const { origin, open } = await setUp({ hasRanges });
    origin.meddle = (_, response) => {
      origin.meddle = undefined;
      const range = {
        'Content-Range': `bytes 0-${BLOCK_BYTES - 1}/${FILE.length}`,
        'Content-Length': BLOCK_BYTES,
      };
      response.writeHead(
        hasRanges ? 206 : 200,
        hasRanges ? range : { 'Content-Length': FILE.length },
      );
      response.write(Buffer.alloc(1000), () => response.destroy());
    };
    expect((await open().bytes()).equals(FILE)).toBe(true);
  },
);

it('refuses to mix two versions of a file', async () => {
  const { origin, open } = await setUp();
  await open().bytes({ start: 0, end: 9 });
  origin.files.file = randomBytes(FILE.length);
  await expect(open().bytes()).rejects.toMatchObject({
    code: 'IMPORT_FILE_ERROR',
    message: expect.stringContaining('has changed'),
  });
});

it('goes through the outbound guard', async () => {
  const { origin, open } = await setUp({ through: new Egress([]) });
  await expect(open().bytes()).rejects.toThrow('MILLRACE_OUTBOUND_ALLOW');
  expect(origin.requests).toEqual([]);
});

it('shares a file a block at a time, and tells of a failure before the reader can', async () => {
  const { origin, open } = await setUp();
  const failures = [];
  const { url } = await shareRanges(open(), (error) => failures.push(error.message));
  const reply = await fetch(url, { headers: { range: 'bytes=10-' } });
  expect(reply.headers.get('content-range')).toBe(`bytes 10-${BLOCK_BYTES - 1}/${FILE.length}`);
  expect(Buffer.from(await reply.arrayBuffer()).equals(FILE.subarray(10, BLOCK_BYTES))).toBe(true);
  expect((await fetch(`${url}x`)).status).toBe(404);
  origin.meddle = (_, response) => response.writeHead(500).end();
  await expect(fetch(url, { headers: { range: `bytes=${5 * BLOCK_BYTES}-` } })).rejects.toThrow();
  expect(failures).toEqual(['A remote file could not be read (its origin answered HTTP 500).']);
});
