import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { deflateRawSync, gunzipSync, inflateRawSync } from 'node:zlib';
import fc from 'fast-check';
import { md5, MIB, noise, prose } from '../../../../test/content.ts';
import { gzip } from './gzip.ts';
import { deflateInParallel } from './parallel-deflate.ts';

/** Few repeats, but some byte values are twice as frequent as the others. */
function skewed(length: number, seed = 0): Buffer {
  return Buffer.from(noise(length, seed).map((byte) => byte % 170));
}

/** Each file is given as its blocks, and comes back as one deflate stream. */
async function deflateFiles(files: Buffer[][], level: number): Promise<Buffer[]> {
  const blocks = files.flatMap((file) =>
    file.map((bytes, index) => ({ bytes, last: index === file.length - 1 })),
  );
  const streams: Buffer[] = [];
  const parts: Buffer[] = [];
  for await (const { deflated, last } of deflateInParallel(Readable.from(blocks), level)) {
    parts.push(...deflated);
    if (last) streams.push(Buffer.concat(parts.splice(0)));
  }
  return streams;
}

const contents = [noise(140_000), prose(140_000), skewed(140_000), Buffer.alloc(140_000)];
const block = fc
  .tuple(
    fc.constantFrom(...contents.keys()),
    fc.oneof(fc.constantFrom(0, 1, 65_535, 65_536, 131_070), fc.nat(3000), fc.nat(140_000)),
  )
  .map(([kind, length]) => contents[kind].subarray(0, length));

it('round-trips any files in any blocks at any level', async () => {
  const files = fc.array(fc.array(block, { minLength: 1, maxLength: 5 }), { maxLength: 4 });
  const property = fc.asyncProperty(files, fc.nat(9), async (given, level) => {
    const streams = await deflateFiles(given, level);
    expect(streams.map((stream) => md5(inflateRawSync(stream)))).toEqual(
      given.map((file) => md5(Buffer.concat(file))),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 120 });
});

it('finds repeats across the boundary between blocks', async () => {
  const bytes = noise(20_000);
  const [stream] = await deflateFiles([[bytes, bytes]], 6);
  expect(stream.length).toBeLessThan(20_500);
});

const withTextInside = noise(MIB);
prose(50_000).copy(withTextInside, 700_001);

it.each([
  ['text', prose(MIB)],
  ['noise', noise(MIB)],
  ['skewed bytes', skewed(MIB)],
  ['noise with a little text inside', withTextInside],
  ['noise that repeats from afar', Buffer.alloc(MIB, noise(31 * 32 * 30))],
])('packs %s within 0.5%% of what zlib does', async (_, bytes) => {
  const [stream] = await deflateFiles([[bytes]], 6);
  expect(stream.length).toBeLessThan(deflateRawSync(bytes).length * 1.005);
});

it('gives up a slight gain on data that looks compressed, except at level 9', async () => {
  const bytes = noise(MIB);
  bytes.copy(bytes, 10_000, 0, 4000);
  const [[usual], [smallest]] = [
    await deflateFiles([[bytes]], 6),
    await deflateFiles([[bytes]], 9),
  ];
  expect(usual.length).toBe(MIB + 5 * Math.ceil(MIB / 65_535));
  expect(smallest.length).toBeLessThan(MIB);
});

it.each([0, 1, MIB, 2 * MIB + 1])('gzips %d bytes', async (length) => {
  const bytes = prose(length);
  const chunks = Readable.from([bytes.subarray(0, 1000), bytes.subarray(1000)]);
  expect(md5(gunzipSync(await buffer(gzip(chunks, 1))))).toBe(md5(bytes));
});
