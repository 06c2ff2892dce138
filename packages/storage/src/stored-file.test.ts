import { createHash, randomBytes } from 'node:crypto';
import { Readable } from 'node:stream';
import { tempDir } from '@millrace/testing';
import { DiskStorage } from './disk-storage.ts';
import { storeFile } from './stored-file.ts';

it('measures and hashes files of any size, side by side', async () => {
  const storage = new DiskStorage(tempDir());
  const files = [[], [1], [2 ** 21], [2 ** 21 - 1, 1, 1], Array(150).fill(65_537)].map((sizes) =>
    sizes.map((size) => randomBytes(size)),
  );
  const stored = await Promise.all(
    files.map((chunks) => storeFile(storage, 'a', Readable.from(chunks))),
  );
  expect(stored).toMatchObject(
    files
      .map((chunks) => Buffer.concat(chunks))
      .map((bytes) => ({
        size: bytes.length,
        md5hash: createHash('md5').update(bytes).digest('hex'),
      })),
  );
});
