import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { FileRecord } from '@millrace/assembly';
import { shareRanges, type Offer, type Stub } from '@millrace/remote';
import type { InputFile } from './robot.ts';
import type { Scratch } from './scratch.ts';
import type { Workbench } from './workbench.ts';

type FileReaders = Pick<InputFile, 'stream' | 'bytes' | 'localPath' | 'stub'>;

/** The ways in which one attempt reads files, whether they are stored or are stubs. */
export class Readers {
  private readonly offers: Offer[] = [];

  constructor(
    private readonly bench: Workbench,
    private readonly scratch: Scratch,
    /** Ends the attempt. A tool whose input breaks off may well exit as if it had succeeded. */
    private readonly attempt: AbortController,
  ) {}

  of({
    storageKey,
    size,
    remote,
  }: Pick<FileRecord, 'storageKey' | 'size' | 'remote'>): FileReaders {
    if (remote) return this.ofStub({ storageKey, size, remote });
    const { storage } = this.bench;
    return {
      stream: (range) => storage.stream(storageKey, range),
      bytes: (range) => storage.bytes(storageKey, range ?? { start: 0, end: size - 1 }),
      localPath: () => storage.localPath(storageKey),
    };
  }

  /** Not at once: other jobs may be waiting for a probe that this one began. */
  close(): void {
    if (this.offers.length === 0) return;
    const withdraw = (): void => {
      for (const offer of this.offers) offer.withdraw();
    };
    setTimeout(withdraw, this.bench.limits.probeTimeoutMs).unref();
  }

  private ofStub(stub: Stub): FileReaders {
    const file = this.bench.remotes.open(stub);
    let path: Promise<string> | undefined;
    let url: Promise<string> | undefined;
    const download = async (): Promise<string> => {
      const copy = join(await this.scratch.create(), 'file');
      await writeFile(copy, file.stream(), { signal: this.attempt.signal });
      return copy;
    };
    const share = async (): Promise<string> => {
      const offer = await shareRanges(file, (error) => {
        this.attempt.abort(error);
      });
      this.offers.push(offer);
      return offer.url;
    };
    return {
      stream: (range) => file.stream(range),
      bytes: (range) => file.bytes(range),
      localPath: () => (path ??= download()),
      stub: { identity: stub.storageKey, url: () => (url ??= share()) },
    };
  }
}
