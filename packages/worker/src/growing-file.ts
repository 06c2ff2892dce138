import { EventEmitter, once } from 'node:events';
import { open } from 'node:fs/promises';
import type { RequestListener } from 'node:http';
import { pipeline } from 'node:stream/promises';
import type { Content } from '@millrace/storage';

const READ_BYTES = 256 * 1024;

/** An output that any number of readers follow while it is written, each at its own pace. */
export class GrowingFile {
  private readonly events = new EventEmitter<{ change: [] }>().setMaxListeners(0);
  private state: 'growing' | 'whole' | 'failed' = 'growing';
  private size = 0;

  constructor(private readonly path: string) {}

  /** Passes `content` on, and keeps a copy for the readers. */
  async *record(content: Content): AsyncIterable<Uint8Array> {
    const file = await open(this.path, 'w');
    try {
      for await (const chunk of content instanceof Uint8Array ? [content] : content) {
        await file.appendFile(chunk);
        this.size += chunk.length;
        this.events.emit('change');
        yield chunk;
      }
      this.end('whole');
    } finally {
      await file.close();
    }
  }

  /** Does nothing to a file that has ended. */
  end(state: 'whole' | 'failed'): void {
    if (this.state === 'growing') this.state = state;
    this.events.emit('change');
  }

  /** A reply begins with the first byte, and ends properly only if the file is whole. */
  readonly answer: RequestListener = (_, response) => {
    pipeline(this.read(), response).catch(() => undefined);
  };

  private async *read(): AsyncIterable<Uint8Array> {
    await this.passes(0);
    const file = await open(this.path);
    try {
      for (let position = 0; await this.passes(position);) {
        const buffer = Buffer.allocUnsafe(Math.min(READ_BYTES, this.size - position));
        const { bytesRead } = await file.read({ buffer, position });
        position += bytesRead;
        yield buffer.subarray(0, bytesRead);
      }
    } finally {
      await file.close();
    }
  }

  /** False if the file ends there. */
  private async passes(position: number): Promise<boolean> {
    while (this.state === 'growing' && this.size <= position) await once(this.events, 'change');
    if (this.state === 'failed') throw new Error('The output was not finished.');
    return this.size > position;
  }
}
