import { Readable } from 'node:stream';
import { createInflate } from 'node:zlib';
import type { InputFile } from '@millrace/worker';

const BLOCK_BYTES = 256 * 1024;

/** The message is a phrase on what is wrong with the PDF. */
export class PdfDamage extends Error {
  override readonly name = 'PdfDamage';
}

/** Reads a PDF of any size while holding one block of it. Every `end` is exclusive. */
export class PdfReader {
  readonly size: number;
  private block: Buffer = Buffer.alloc(0);
  private blockStart = 0;

  constructor(
    private readonly file: InputFile,
    private readonly signal: AbortSignal,
  ) {
    this.size = file.size;
  }

  /** One character for each byte, so that an index into it is an offset. */
  async text(start: number, end: number): Promise<string> {
    return (await this.bytes(start, end)).toString('latin1');
  }

  async contains(keyword: string, start: number, end: number): Promise<boolean> {
    let carried = '';
    for await (const chunk of this.chunks(start, end)) {
      const text = carried + chunk.toString('latin1');
      if (text.includes(keyword)) return true;
      carried = text.slice(-keyword.length);
    }
    return false;
  }

  /** Inflates the zlib data at `start`. It marks its own end, so `end` only has to be past that. */
  async *inflate(start: number, end: number): AsyncIterable<Buffer> {
    const inflater = createInflate({ chunkSize: 64 * 1024 });
    const source = Readable.from(this.chunks(start, end), { highWaterMark: 1 });
    source.on('error', (error) => inflater.destroy(error)).pipe(inflater);
    try {
      for await (const chunk of inflater) {
        this.signal.throwIfAborted();
        yield chunk as Buffer;
      }
    } catch (error) {
      if (!String((error as NodeJS.ErrnoException).code).startsWith('Z_')) throw error;
      throw new PdfDamage(`the compressed data at byte ${start} is corrupt`);
    } finally {
      source.destroy();
    }
  }

  async *chunks(start: number, end: number): AsyncIterable<Buffer> {
    for (let at = start; at < end; at += BLOCK_BYTES) {
      yield await this.bytes(at, Math.min(at + BLOCK_BYTES, end));
    }
  }

  private async bytes(start: number, wantedEnd: number): Promise<Buffer> {
    this.signal.throwIfAborted();
    const end = Math.min(wantedEnd, this.size);
    if (start >= end) return Buffer.alloc(0);
    if (start < this.blockStart || end > this.blockStart + this.block.length) {
      const blockEnd = Math.min(Math.max(end, start + BLOCK_BYTES), this.size);
      this.block = await this.file.bytes({ start, end: blockEnd - 1 });
      this.blockStart = start;
    }
    return this.block.subarray(start - this.blockStart, end - this.blockStart);
  }
}
