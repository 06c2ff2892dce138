import type { InputFile } from '@millrace/worker';

/**
 * An archive's bytes. Parsers report a fault of the storage as they report damage, so this remembers
 * one: it is worth another try, and damage isn't.
 */
export class Source {
  private fault: { error: unknown } | undefined;

  constructor(
    readonly file: InputFile,
    private readonly signal: AbortSignal,
  ) {}

  /** A parser that fails throws its error into this generator, which is why `chunks` is apart. */
  async *stream(): AsyncGenerator<Buffer> {
    for await (const chunk of this.chunks()) yield chunk;
  }

  /** Gives fewer bytes where the file ends. */
  async read(start: number, length: number): Promise<Buffer> {
    this.signal.throwIfAborted();
    const end = Math.min(start + length, this.file.size) - 1;
    if (start < 0 || end < start) return Buffer.alloc(0);
    return this.file.bytes({ start, end }).catch((error: unknown) => this.fail(error));
  }

  /** Throws an error that is no fault of the archive's. */
  fail(error: unknown): never {
    this.fault = { error };
    throw error;
  }

  throwIfFaulty(): void {
    this.signal.throwIfAborted();
    if (this.fault) throw this.fault.error;
  }

  private async *chunks(): AsyncGenerator<Buffer> {
    try {
      for await (const chunk of this.file.stream() as AsyncIterable<Buffer>) {
        this.signal.throwIfAborted();
        yield chunk;
      }
    } catch (error) {
      this.fail(error);
    }
  }
}
