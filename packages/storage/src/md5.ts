import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { MessageChannel, Worker, type MessagePort } from 'node:worker_threads';
import { BLOCK_BYTES } from './file-writer.ts';

/** By way of `dist`, because a thread can't load TypeScript when tests import this from `src`. */
const THREAD_MAIN = new URL('md5-thread.js', import.meta.resolve('@millrace/storage'));
/** A smaller file is hashed sooner here than a thread would start. */
const INLINE_BYTES = 2 * BLOCK_BYTES;
const BLOCKS_IN_FLIGHT = 4;
const MAX_SPARE_BLOCKS = 16;

let thread: Worker | undefined;
/** Those that the thread has handed back. The system must clear each page of a new one. */
const spareBlocks: ArrayBuffer[] = [];

/**
 * The MD5 of one stream. Hashing costs as much as parsing and writing an upload together, so a large
 * file's runs on a thread beside them.
 */
export class Md5 {
  private readonly chunks: Uint8Array[] = [];
  private waitingBytes = 0;
  private port: MessagePort | undefined;
  private inFlight = 0;
  private digest: string | undefined;
  private closed: AbortSignal | undefined;

  async add(chunk: Uint8Array): Promise<void> {
    this.chunks.push(chunk);
    this.waitingBytes += chunk.length;
    if (!this.port && this.waitingBytes < INLINE_BYTES) return;
    while (this.waitingBytes >= BLOCK_BYTES) {
      const port = this.sendBlock();
      while (this.inFlight > BLOCKS_IN_FLIGHT) await this.answerOn(port);
    }
  }

  async finish(): Promise<string> {
    if (!this.port) {
      return this.chunks.reduce((md5, chunk) => md5.update(chunk), createHash('md5')).digest('hex');
    }
    const port = this.sendBlock();
    port.postMessage(null);
    while (this.digest === undefined) await this.answerOn(port);
    return this.digest;
  }

  close(): void {
    this.port?.close();
  }

  private sendBlock(): MessagePort {
    this.port ??= this.connect();
    const size = Math.min(BLOCK_BYTES, this.waitingBytes);
    const block = new Uint8Array(spareBlocks.pop() ?? new ArrayBuffer(BLOCK_BYTES), 0, size);
    let filled = 0;
    for (const chunk of this.chunks.splice(0)) {
      const taken = chunk.subarray(0, size - filled);
      block.set(taken, filled);
      filled += taken.length;
      if (taken.length < chunk.length) this.chunks.push(chunk.subarray(taken.length));
    }
    this.port.postMessage(block, [block.buffer]);
    this.inFlight += 1;
    this.waitingBytes -= size;
    return this.port;
  }

  private answerOn(port: MessagePort): Promise<unknown> {
    return once(port, 'message', { signal: this.closed });
  }

  private connect(): MessagePort {
    const { port1, port2 } = new MessageChannel();
    thread ??= startThread();
    thread.postMessage(port2, [port2]);
    const closing = new AbortController();
    this.closed = closing.signal;
    port1.once('close', () => {
      closing.abort();
    });
    return port1.on('message', (answer: ArrayBuffer | string) => {
      if (typeof answer === 'string') {
        this.digest = answer;
        return;
      }
      this.inFlight -= 1;
      if (spareBlocks.length < MAX_SPARE_BLOCKS) spareBlocks.push(answer);
    });
  }
}

function startThread(): Worker {
  const worker = new Worker(THREAD_MAIN, { execArgv: [] });
  // Its death closes the ports, which fails the files under way. The next file starts another.
  worker.on('error', () => undefined).once('exit', () => (thread = undefined));
  worker.unref();
  return worker;
}

export async function md5Of(
  content: AsyncIterable<Uint8Array>,
  signal: AbortSignal,
): Promise<string> {
  const md5 = new Md5();
  try {
    for await (const chunk of content) {
      signal.throwIfAborted();
      await md5.add(chunk);
    }
    return await md5.finish();
  } finally {
    md5.close();
  }
}
