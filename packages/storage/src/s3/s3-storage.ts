import { Readable } from 'node:stream';
import pMap from 'p-map';
import { checkedKey, isKey } from '../key.ts';
import type { ByteRange, Content, Folder, Storage } from '../storage.ts';
import { isMissing } from './connection.ts';
import { PART_BYTES } from './multipart.ts';
import { Objects, type Tuning } from './objects.ts';
import { inParts } from './parts.ts';
import { Pieces, piecesPrefixOf } from './pieces.ts';
import type { S3Address } from './sdk.ts';

const TUNING: Tuning = { patienceMs: 30_000, copyBytes: 512 * 1024 * 1024 };
const WHOLE: ByteRange = { start: 0, end: Infinity };
const REMOVALS_AT_ONCE = 16;

/** A key that was written is one object. One that was appended to is a run of `Pieces`. */
export class S3Storage implements Storage {
  private readonly objects: Objects;
  private readonly pieces: Pieces;

  /** `prefix` is empty, or ends in a slash. */
  constructor(place: S3Address & { prefix: string }, tuning: Partial<Tuning> = {}) {
    this.objects = new Objects(place, place.prefix, { ...TUNING, ...tuning });
    this.pieces = new Pieces(this.objects);
  }

  async write(key: string, content: Content): Promise<void> {
    checkedKey(key);
    const parts = inParts(content, partBytesAt);
    async function* from(first: Buffer): AsyncIterable<Buffer> {
      yield first;
      yield* parts;
    }
    try {
      const first = (await parts.next()).value as Buffer;
      if (first.length === PART_BYTES) {
        await this.objects.putParts(key, from(first));
        return;
      }
      // A short part is the last, or else the content has failed, which this throws.
      await parts.next();
      await this.objects.put(key, first);
    } finally {
      // Not awaited: it queues behind a read of content that may be slow to come.
      parts.return().catch(() => undefined);
    }
  }

  async append(key: string, content: Content, offset: number): Promise<void> {
    await this.pieces.append(checkedKey(key), content, offset);
  }

  async copy(from: string, to: string): Promise<boolean> {
    const size = await this.objects.size(checkedKey(from));
    try {
      if (size === null) return await this.pieces.copy(from, checkedKey(to));
      await this.objects.copy(from, checkedKey(to), size);
      return true;
    } catch (error) {
      if (isMissing(error)) return false;
      throw error;
    }
  }

  stream(key: string, range?: ByteRange): Readable {
    return Readable.from(this.read(checkedKey(key), range), { objectMode: false });
  }

  async bytes(key: string, range?: ByteRange): Promise<Buffer> {
    const chunks: Buffer[] = [];
    for await (const chunk of this.read(checkedKey(key), range)) chunks.push(chunk);
    return Buffer.concat(chunks);
  }

  async size(key: string): Promise<number | null> {
    return (await this.objects.size(checkedKey(key))) ?? this.pieces.size(key);
  }

  localPath(): null {
    return null;
  }

  async remove(key: string): Promise<void> {
    await Promise.all([this.objects.remove(checkedKey(key)), this.removeAll(piecesPrefixOf(key))]);
  }

  /** A listing is in the order of names, so a folder's objects come together. */
  async *folders(area: string): AsyncIterable<Folder> {
    const prefix = `${checkedKey(area)}/`;
    let folder: Folder | undefined;
    for await (const { name: path, modifiedAt } of this.objects.list(prefix)) {
      const [name = '', rest] = path.slice(prefix.length).split('/');
      if (rest === undefined || !isKey(name)) continue;
      if (folder?.name === name) {
        folder.modifiedAt = Math.max(folder.modifiedAt, modifiedAt);
      } else {
        if (folder) yield folder;
        folder = { name, modifiedAt };
      }
    }
    if (folder) yield folder;
  }

  async removeFolder(area: string, folder: string): Promise<void> {
    await this.removeAll(`${checkedKey(`${area}/${folder}`)}/`);
  }

  private async *read(key: string, range = WHOLE): AsyncIterable<Buffer> {
    let hasBegun = false;
    try {
      for await (const chunk of this.objects.read(key, range)) {
        hasBegun = true;
        yield chunk;
      }
    } catch (error) {
      if (hasBegun || !isMissing(error) || !(yield* this.pieces.read(key, range))) throw error;
    }
  }

  /** One request each: servers disagree on the checksum that removing many at once needs. */
  private async removeAll(prefix: string): Promise<void> {
    await pMap(this.objects.list(prefix), ({ name }) => this.objects.remove(name), {
      concurrency: REMOVALS_AT_ONCE,
    });
  }
}

/** The length is not known ahead, and an object has at most 10,000 parts. These hold 430 GiB. */
function partBytesAt(index: number): number {
  return PART_BYTES * (1 + Math.floor(index / 1000));
}
