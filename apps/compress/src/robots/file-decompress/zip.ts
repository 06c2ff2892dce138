import { setImmediate as nextTurn } from 'node:timers/promises';
import { messageOf } from '@millrace/assembly';
import * as zip from '@zip.js/zip.js';
import { Refusal, type Archive, type Bytes, type Entry } from './archive.ts';
import { Budget } from './budget.ts';
import { nameDecoder } from './name-encoding.ts';
import type { Source } from './source.ts';

/** The list of entries is the one part that is read whole. */
const MAX_DIRECTORY_BYTES = 256 * 1024 * 1024;
const MAX_LINK_BYTES = 4096;
const ENTRIES_PER_TURN = 500;
const METHOD_NAMES: Readonly<Record<number, string>> = {
  12: 'bzip2',
  14: 'LZMA',
  93: 'Zstandard',
  95: 'xz',
  98: 'PPMd',
};

class RangeReader extends zip.Reader<Source> {
  constructor(private readonly source: Source) {
    super(source);
    this.size = source.file.size;
  }

  override async readUint8Array(start: number, length: number): Promise<Uint8Array> {
    if (Math.min(length, this.size - start) > MAX_DIRECTORY_BYTES) {
      throw new Refusal(`its list of entries has more than ${MAX_DIRECTORY_BYTES} bytes`);
    }
    // zip.js counts on `slice` making a copy, which a Buffer's doesn't.
    const { buffer, byteOffset, byteLength } = await this.source.read(start, length);
    return new Uint8Array(buffer, byteOffset, byteLength);
  }
}

export async function* readZip(archive: Archive): AsyncGenerator<Entry> {
  const entries = await listEntries(archive);
  const decode = nameDecoder(entries.filter(isLegacy).map((entry) => entry.rawFilename));
  for (const entry of entries) {
    const path = isLegacy(entry) ? decode(entry.rawFilename) : entry.filename;
    if (entry.directory || path.endsWith('\\')) {
      yield { kind: 'directory', path };
      continue;
    }
    const content = contentOf(entry, path, archive.password);
    if (entry.symlink) yield { kind: 'symlink', path, target: decode(await linkOf(content)) };
    else yield { kind: 'file', path, content };
  }
}

async function listEntries({ source, limits }: Archive): Promise<zip.Entry[]> {
  // Paths are checked once they are decoded: half of a Shift JIS character can be a backslash.
  const reader = new zip.ZipReader(new RangeReader(source), { filenameValidation: 'tolerant' });
  const budget = new Budget(limits);
  const entries: zip.Entry[] = [];
  try {
    for await (const entry of reader.getEntriesGenerator()) {
      budget.countEntry();
      if (entries.push(entry) % ENTRIES_PER_TURN === 0) await nextTurn();
    }
  } catch (error) {
    if (messageOf(error) !== zip.ERR_SPLIT_ZIP_FILE) throw error;
    throw new Refusal('it is one part of a split archive');
  }
  return entries;
}

function isLegacy(entry: zip.Entry): boolean {
  return !entry.filenameUTF8;
}

async function* contentOf(entry: zip.FileEntry, path: string, password?: string): Bytes {
  let stream: TransformStreamDefaultController<Uint8Array> | undefined;
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>({
    start: (controller) => void (stream = controller),
  });
  const writing = entry.getData(writable, {
    ...(password && { rawPassword: new TextEncoder().encode(password) }),
    checkCrc32: true,
    // Entries that share their data are how a small archive expands to petabytes.
    checkOverlappingEntry: true,
    useWebWorkers: false,
  });
  // A failure before the first byte leaves the stream open.
  writing.catch((error: unknown) => stream?.error(error));
  try {
    yield* readable;
    await writing;
  } catch (error) {
    const reason = reasonOf(messageOf(error), entry);
    throw reason ? new Refusal(`${JSON.stringify(path)} ${reason}`) : error;
  }
}

function reasonOf(message: string, entry: zip.FileEntry): string | null {
  switch (message) {
    case zip.ERR_ENCRYPTED:
      return 'is encrypted, and the step has no "password"';
    case zip.ERR_INVALID_PASSWORD:
      return 'is encrypted, and the password is wrong';
    case zip.ERR_UNSUPPORTED_ENCRYPTION:
      return 'is encrypted with neither AES nor ZipCrypto';
    case zip.ERR_UNSUPPORTED_COMPRESSION: {
      const method = METHOD_NAMES[entry.compressionMethod] ?? `method ${entry.compressionMethod}`;
      return `is compressed with ${method}, and only Deflate and Deflate64 can be read`;
    }
    default:
      // ZipCrypto's own check lets one wrong password in 256 through.
      return entry.zipCrypto ? 'is damaged, or the password is wrong' : null;
  }
}

async function linkOf(content: Bytes): Promise<Buffer> {
  let target = Buffer.alloc(0);
  for await (const chunk of content) {
    target = Buffer.concat([target, chunk]);
    if (target.length > MAX_LINK_BYTES) {
      throw new Refusal(`a link has more than ${MAX_LINK_BYTES} bytes`);
    }
  }
  return target;
}
