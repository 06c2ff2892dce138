import { EventEmitter, once } from 'node:events';
import type { Readable } from 'node:stream';
import { AssemblyError } from '@millrace/assembly';
import { BLOCK_BYTES } from './block-cache.ts';
import { brokenOff } from './origin.ts';

/** The one download of a file whose origin has no ranges. Readers wait for it to reach their block. */
export class WholeDownload {
  /** Never rejects. */
  readonly ended: Promise<void>;
  private readonly events = new EventEmitter<{ change: [] }>().setMaxListeners(0);
  private blockCount = 0;
  private failure: Error | undefined;

  constructor(
    body: Promise<Readable>,
    private readonly size: number,
    private readonly keep: (index: number, block: Buffer) => Promise<void>,
  ) {
    this.ended = this.run(body).catch((error: unknown) => {
      this.failure = error instanceof AssemblyError ? error : brokenOff(error);
      this.events.emit('change');
    });
  }

  async passes(index: number): Promise<void> {
    while (this.blockCount <= index) {
      if (this.failure) throw this.failure;
      await once(this.events, 'change');
    }
  }

  private async run(body: Promise<Readable>): Promise<void> {
    let chunks: Buffer[] = [];
    let received = 0;
    for await (const chunk of (await body) as AsyncIterable<Buffer>) {
      chunks.push(chunk);
      received += chunk.length;
      while (this.blockCount * BLOCK_BYTES < received) {
        const end = Math.min(this.size, (this.blockCount + 1) * BLOCK_BYTES);
        if (received < end) break;
        const waiting = Buffer.concat(chunks);
        chunks = [waiting.subarray(BLOCK_BYTES)];
        await this.keep(this.blockCount, waiting.subarray(0, BLOCK_BYTES));
        this.blockCount += 1;
        this.events.emit('change');
      }
    }
    if (received < this.size) throw new Error('it ended early');
  }
}
