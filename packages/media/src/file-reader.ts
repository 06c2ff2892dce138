import type { MediaFile } from './media-file.ts';

const BLOCK_BYTES = 64 * 1024;

/** Reads in blocks, so that walking a header seldom takes more than the one read of its head. */
export class FileReader {
  private block: Buffer;
  private blockStart = 0;

  private constructor(
    readonly file: MediaFile,
    /** The first block, which is all of a small file. */
    readonly head: Buffer,
  ) {
    this.block = head;
  }

  static async open(file: MediaFile): Promise<FileReader> {
    return new FileReader(file, await readRange(file, 0, BLOCK_BYTES));
  }

  /** Gives fewer bytes where the file ends. */
  async read(start: number, length: number): Promise<Buffer> {
    const end = Math.min(start + length, this.file.size);
    if (end <= this.head.length) return this.head.subarray(start, end);
    if (start < this.blockStart || end > this.blockStart + this.block.length) {
      this.block = await readRange(this.file, start, Math.max(length, BLOCK_BYTES));
      this.blockStart = start;
    }
    return this.block.subarray(start - this.blockStart, end - this.blockStart);
  }
}

async function readRange(file: MediaFile, start: number, length: number): Promise<Buffer> {
  const end = Math.min(start + length, file.size) - 1;
  return end < start ? Buffer.alloc(0) : file.bytes({ start, end });
}
