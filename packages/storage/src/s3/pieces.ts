import { LRUCache } from 'lru-cache';
import pMap from 'p-map';
import type { ByteRange, Content } from '../storage.ts';
import { PART_BYTES } from './multipart.ts';
import type { Objects } from './objects.ts';
import { inParts } from './parts.ts';

interface Piece {
  name: string;
  start: number;
  /** The first byte past it. */
  end: number;
}

const OFFSET_DIGITS = 15;
const COPIES_AT_ONCE = 8;

/**
 * Keys that grow. S3 can't add to an object, and a multipart upload can neither hold a short part
 * nor be read, so such a key is a run of objects named `<key>.pieces/<end>-<start>`, and stays one.
 *
 * A writer that lost its turn may still store a piece that overlaps others. Every piece starts where
 * another ends, so the first that ends past a position always holds it.
 */
export class Pieces {
  /** Where each key was last seen to end, so that a long upload is not listed from its start. */
  private readonly ends = new LRUCache<string, number>({ max: 10_000 });

  constructor(private readonly objects: Objects) {}

  /** A piece is stored while the next arrives, and never before the one that it follows. */
  async append(key: string, content: Content, offset: number): Promise<void> {
    let storing = Promise.resolve();
    let start = offset;
    try {
      for await (const bytes of inParts(content, () => PART_BYTES)) {
        await storing;
        storing = this.objects.put(nameOf(key, start, start + bytes.length), bytes);
        // Its failure is thrown at the next await; until then it must not count as unhandled.
        storing.catch(() => undefined);
        start += bytes.length;
      }
    } finally {
      await storing;
    }
  }

  /** Null if there are none. */
  async size(key: string): Promise<number | null> {
    let size: number | null = null;
    for await (const { end } of this.reaching(key, this.ends.get(key) ?? 0)) size = end;
    if (size !== null) this.ends.set(key, size);
    else if (this.ends.delete(key)) return this.size(key);
    return size;
  }

  /** Returns whether there are any. */
  async *read(key: string, range: ByteRange): AsyncGenerator<Buffer, boolean> {
    let position = range.start;
    for await (const { name, start, end } of this.reaching(key, position + 1)) {
      if (start > position) throw new Error('A stored file was removed while it was read.');
      const last = Math.min(range.end, end - 1);
      yield* this.objects.read(name, { start: position - start, end: last - start });
      position = end;
      if (position > range.end) break;
    }
    return position > range.start || (await this.size(key)) !== null;
  }

  /** False if there are none. */
  async copy(from: string, to: string): Promise<boolean> {
    const copy = ({ name, start, end }: Piece): Promise<void> =>
      this.objects.copy(name, nameOf(to, start, end), end - start);
    return (await pMap(this.reaching(from, 0), copy, { concurrency: COPIES_AT_ONCE })).length > 0;
  }

  /** The pieces that end at `offset` or later, by their ends. */
  private async *reaching(key: string, offset: number): AsyncIterable<Piece> {
    const prefix = piecesPrefixOf(key);
    for await (const { name } of this.objects.list(prefix, prefix + padded(offset))) {
      const [end = 0, start = 0] = name.slice(prefix.length).split('-').map(Number);
      yield { name, start, end };
    }
  }
}

/** No key has a dot. */
export function piecesPrefixOf(key: string): string {
  return `${key}.pieces/`;
}

function nameOf(key: string, start: number, end: number): string {
  return `${piecesPrefixOf(key)}${padded(end)}-${padded(start)}`;
}

function padded(offset: number): string {
  return String(offset).padStart(OFFSET_DIGITS, '0');
}
