import { z } from 'zod';
import { defineRobot } from './definition.ts';
import { integer } from './params.ts';

export const fileHash = defineRobot({
  name: '/file/hash',
  summary: "Puts a digest of each file's content into `meta.hash`.",
  service: 'filter',
  takes: 'one',
  params: z.object({
    algorithm: z
      .enum(['b2', 'md5', 'sha1', 'sha224', 'sha256', 'sha384', 'sha512'])
      .default('sha256')
      .describe('The hash function. `b2` is BLAKE2b-512, as in `b2sum`.'),
    partial: z
      .enum(['full', 'first', 'last', 'both'])
      .default('full')
      .describe('What to hash: the whole file, its first bytes, its last bytes, or both joined.'),
    partial_size: integer(1, 2 ** 40)
      .default(2 ** 20)
      .describe('The size in bytes of each portion of a partial hash.'),
  }),
});
