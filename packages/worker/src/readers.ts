import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import type { FileRecord } from '@millrace/assembly';
import { shareRanges, type Offer, type RemoteFile } from '@millrace/remote';
import type { InputFile } from './robot.ts';
import type { Scratch } from './scratch.ts';
import type { Workbench } from './workbench.ts';

type FileReaders = Pick<InputFile, 'stream' | 'bytes' | 'localPath' | 'identity' | 'stub'>;

/** Up to this size, one request for all of a file in a bucket is quicker than several for ranges. */
const DOWNLOADED_BYTES = 4 * 1024 * 1024;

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
    const { storage, remotes } = this.bench;
    if (remote) {
      const file = remotes.open({ storageKey, size, remote });
      return {
        stream: (range) => file.stream(range),
        bytes: (range) => file.bytes(range),
        localPath: this.downloader(() => file.stream()),
        identity: storageKey,
        stub: this.inRanges(file),
      };
    }
    const stream: FileReaders['stream'] = (range) => storage.stream(storageKey, range);
    const bytes: FileReaders['bytes'] = (range) =>
      storage.bytes(storageKey, range ?? { start: 0, end: size - 1 });
    // A file that is still growing has no key yet.
    const path = storageKey ? storage.localPath(storageKey) : undefined;
    if (path)
      return { stream, bytes, localPath: () => Promise.resolve(path), identity: storageKey };
    const readers = { stream, bytes, localPath: this.downloader(stream), identity: storageKey };
    if (size <= DOWNLOADED_BYTES) return readers;
    const file = remotes.openStored(storage, { storageKey, size });
    return { ...readers, stub: this.inRanges(file) };
  }

  /** Not at once: other jobs may be waiting for a probe that this one began. */
  close(): void {
    if (this.offers.length === 0) return;
    const withdraw = (): void => {
      for (const offer of this.offers) offer.withdraw();
    };
    setTimeout(withdraw, this.bench.limits.probeTimeoutMs).unref();
  }

  /** The copy is made on the first call, and goes with the attempt's scratch folders. */
  private downloader(stream: () => Readable): FileReaders['localPath'] {
    let path: Promise<string> | undefined;
    const download = async (): Promise<string> => {
      const copy = join(await this.scratch.create(), 'file');
      await writeFile(copy, stream(), { signal: this.attempt.signal });
      return copy;
    };
    return () => (path ??= download());
  }

  private inRanges(file: RemoteFile): FileReaders['stub'] {
    let url: Promise<string> | undefined;
    const share = async (): Promise<string> => {
      const offer = await shareRanges(file, (error) => {
        this.attempt.abort(error);
      });
      this.offers.push(offer);
      return offer.url;
    };
    return { url: () => (url ??= share()) };
  }
}
