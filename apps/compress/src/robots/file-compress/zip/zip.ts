import { pMapIterable } from 'p-map';
import { readBlocks, takeFile } from '../blocks.ts';
import { deflateInParallel } from '../deflate/parallel-deflate.ts';
import type { Entry } from '../entry.ts';
import { POOL_TASKS } from '../thread-pool.ts';
import { aesCipher } from './aes.ts';
import { bodyOf, type Body } from './body.ts';
import { NO_CIPHER, type Cipher } from './cipher.ts';
import { totalLength } from './fields.ts';
import {
  centralHeader,
  dataDescriptor,
  endRecords,
  localHeader,
  passwordCheckByte,
  type Encryption,
  type Header,
  type Totals,
} from './records.ts';
import { zipCryptoCipher } from './zipcrypto.ts';

export interface Protection {
  encryption: Encryption;
  password: string;
}

export interface ZipOptions {
  level: number;
  protection: Protection | undefined;
}

/**
 * We write the container ourselves. archiver can't encrypt or take data that is already deflated.
 * zip.js can, but needs each checksum beforehand, and spends over a millisecond and about 15 KB on
 * every entry: many times the cost of all the rest for small files.
 */
export async function* zip(
  entries: readonly Entry[],
  { level, protection }: ZipOptions,
  signal: AbortSignal,
): AsyncGenerator<Buffer> {
  const files = entries.map(({ file }) => file);
  const blocks = deflateInParallel(readBlocks(files, signal), level);
  // Deriving an AES key takes longer than deflating a small file, so that runs ahead too.
  const keyed = pMapIterable(
    entries,
    async (entry) => ({ ...entry, cipher: await cipherFor(protection) }),
    { concurrency: POOL_TASKS },
  );
  const directory: Buffer[] = [];
  let offset = 0;
  try {
    for await (const { path, file, cipher } of keyed) {
      const body = await bodyOf(file, takeFile(blocks), level, signal);
      const header: Header = {
        name: Buffer.from(path),
        modifiedAt: file.storedAt,
        size: file.size,
        method: body.method,
        encryption: protection?.encryption,
        totals: body.streamed ? null : totalsOf(body, cipher),
      };
      const start = offset;
      for await (const chunk of entryChunks(header, body, cipher)) {
        offset += chunk.length;
        if (chunk.length > 0) yield chunk;
      }
      directory.push(centralHeader(header, totalsOf(body, cipher), start));
    }
  } finally {
    await blocks.return();
  }
  yield* directory;
  yield endRecords(directory.length, offset, offset + totalLength(directory));
}

async function* entryChunks(header: Header, body: Body, cipher: Cipher): AsyncGenerator<Buffer> {
  yield localHeader(header);
  yield cipher.open(passwordCheckByte(header));
  for await (const chunk of body.chunks) yield cipher.encrypt(chunk);
  yield cipher.close();
  if (body.streamed) yield dataDescriptor(header, totalsOf(body, cipher));
}

function totalsOf({ totals }: Body, { overhead }: Cipher): Totals {
  return { crc: totals.crc, packedSize: totals.packedSize + overhead };
}

function cipherFor(protection: Protection | undefined): Cipher | Promise<Cipher> {
  if (!protection) return NO_CIPHER;
  const { encryption, password } = protection;
  return encryption === 'aes256' ? aesCipher(password) : zipCryptoCipher(password);
}
