import { createHash } from 'node:crypto';
import { fileHash } from '@millrace/assembly';
import { runRobot } from '@millrace/testing';
import robot from './robot.ts';

async function metaOf(content: string, params: Record<string, unknown>, meta = {}) {
  const { files } = await runRobot(fileHash, robot, {
    params,
    files: [{ name: 'a', content, meta }],
  });
  return files[0]?.meta;
}

const sha256 = (text: string) => createHash('sha256').update(text).digest('hex');

test.each([
  ['b2', 'ba80a53f981c4d0d', 128],
  ['md5', '900150983cd24fb0', 32],
  ['sha1', 'a9993e364706816a', 40],
  ['sha224', '23097d223405d822', 56],
  ['sha256', 'ba7816bf8f01cfea', 64],
  ['sha384', 'cb00753f45a35e8b', 96],
  ['sha512', 'ddaf35a193617aba', 128],
])('%s gives the published digest of "abc"', async (algorithm, start, length) => {
  const hash = (await metaOf('abc', { algorithm }))?.hash;
  expect(hash).toMatch(new RegExp(`^${start}`));
  expect(hash).toHaveLength(length);
});

test.each([
  ['abcdefg', 'first', 'abc', 3],
  ['abcdefg', 'last', 'efg', 3],
  ['abcdefg', 'both', 'abcefg', 3],
  ['abcd', 'both', 'abcbcd', 3],
  ['ab', 'last', 'ab', 2],
  ['', 'both', '', 0],
])('of "%s", %s hashes "%s"', async (content, partial, hashed, size) => {
  expect(await metaOf(content, { partial, partial_size: '3' })).toEqual({
    hash: sha256(hashed),
    hash_partial: partial,
    hash_partial_size: size,
  });
});

test('a partial MD5 is not that of the whole file', async () => {
  const meta = await metaOf('abcdef', { algorithm: 'md5', partial: 'first', partial_size: 3 });
  expect(meta?.hash).toBe('900150983cd24fb0d6963f7d28e17f72');
});

test('a full hash reads every chunk, and clears the marks of a partial one', async () => {
  const content = '0123456'.repeat(500_000);
  const earlier = { width: 1, hash_partial: 'first', hash_partial_size: 3 };
  expect(await metaOf(content, {}, earlier)).toEqual({ width: 1, hash: sha256(content) });
});
