import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import type { ByteRange } from '@millrace/storage';
import { BLOCK_BYTES } from './block-cache.ts';

/** How many blocks a reader must take in a row to earn one more of read-ahead, and the most it gets. */
const BLOCKS_PER_STEP = 3;
const MAX_READ_AHEAD = 8;

/** One reader's view of a stub. The longer it reads on, the further ahead its blocks are fetched. */
export class RemoteFile {
  private last = NaN;
  private run = 0;
  /** Every block from `last` up to this one has been asked for. */
  private ahead = 0;

  constructor(
    readonly size: number,
    private readonly mayReadAhead: boolean,
    private readonly block: (index: number) => Promise<Buffer>,
  ) {}

  /** From `start` to `end`, or to the end of that block if it comes first. */
  async piece({ start, end }: ByteRange): Promise<Buffer> {
    const index = Math.floor(start / BLOCK_BYTES);
    const block = this.block(index);
    if (this.mayReadAhead)
      this.readAhead(index, Math.floor(Math.min(end, this.size - 1) / BLOCK_BYTES));
    const offset = index * BLOCK_BYTES;
    return (await block).subarray(start - offset, end + 1 - offset);
  }

  stream(range: ByteRange = { start: 0, end: this.size - 1 }): Readable {
    return Readable.from(this.pieces(range), { objectMode: false });
  }

  bytes(range?: ByteRange): Promise<Buffer> {
    return buffer(this.stream(range));
  }

  private async *pieces({ start, end }: ByteRange): AsyncIterable<Buffer> {
    for (let position = start; position <= Math.min(end, this.size - 1);) {
      const piece = await this.piece({ start: position, end });
      position += piece.length;
      yield piece;
    }
  }

  private readAhead(index: number, lastWanted: number): void {
    if (index === this.last) return;
    const readsOn = index === this.last + 1;
    this.run = readsOn ? this.run + 1 : 0;
    this.ahead = readsOn ? Math.max(this.ahead, index) : index;
    this.last = index;
    const reach = Math.min(MAX_READ_AHEAD, Math.floor(this.run / BLOCKS_PER_STEP));
    // A block that fails is asked for again when it is needed.
    while (this.ahead < Math.min(lastWanted, index + reach)) {
      this.block(++this.ahead).catch(() => undefined);
    }
  }
}
