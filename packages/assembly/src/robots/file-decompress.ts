import { z } from 'zod';
import { defineRobot } from './definition.ts';
import { text } from './params.ts';

export const fileDecompress = defineRobot({
  name: '/file/decompress',
  summary: 'Unpacks a zip, tar, tar.gz or gzip file.',
  service: 'compress',
  takes: 'one',
  secrets: ['password'],
  params: z.object({
    password: text()
      .optional()
      .describe(
        'Opens a zip archive that is encrypted with AES or ZipCrypto. It is used as UTF-8.',
      ),
  }),
  unsupported: {
    turbo:
      'Files go on when the whole archive is unpacked, so no step works on part of an archive that then fails.',
  },
});
