import { z } from 'zod';
import { defineRobot } from './definition.ts';
import { flag, integer, text } from './params.ts';

export const fileCompress = defineRobot({
  name: '/file/compress',
  summary: 'Packs files into a tar, tar.gz or zip archive.',
  service: 'compress',
  takes: 'many',
  deferred: ['path'],
  secrets: ['password'],
  params: z.object({
    format: z.enum(['tar', 'zip']).default('tar').describe('The kind of archive.'),
    gzip: flag()
      .default(false)
      .describe(
        'Compresses a tar archive with gzip. With `zip` it has no effect and gives a warning.',
      ),
    compression_level: integer(-9, 9)
      .default(-6)
      .describe('1 is fastest, 9 is smallest and 0 compresses nothing. The sign is ignored.'),
    password: text()
      .optional()
      .describe(
        "Encrypts the content of a zip archive's files. With `tar`, or if empty, it has no effect and gives a warning.",
      ),
    zip_encryption: z
      .enum(['aes256', 'zipcrypto'])
      .default('aes256')
      .describe('The cipher for `password`. ZipCrypto is weak, but old unzippers know no other.'),
    file_layout: z
      .enum(['advanced', 'simple', 'relative-path'])
      .default('advanced')
      .describe('Puts files in a folder for each step, in no folder, or in their own folders.'),
    path: text()
      .optional()
      .describe('Where a file goes in the archive, evaluated for each. Overrides `file_layout`.'),
    archive_name: text()
      .default('archive')
      .describe("The archive's name. The extension is added if it is missing."),
  }),
});
