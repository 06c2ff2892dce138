import type { Readable } from 'node:stream';
import type { Remote } from '@millrace/assembly';
import { Remotes } from '@millrace/remote';
import { STORAGE } from '@millrace/service';
import type { ByteRange, Storage } from '@millrace/storage';
import { Inject, Injectable } from '@nestjs/common';

export interface Found {
  size: number;
  content: (range?: ByteRange) => Readable;
}

/** The bytes of files, whether they are stored or are stubs. */
@Injectable()
export class Contents {
  constructor(
    @Inject(STORAGE) private readonly storage: Storage,
    private readonly remotes: Remotes,
  ) {}

  /** Null if it has been removed. */
  async find(file: { storageKey: string; size?: number; remote?: Remote }): Promise<Found | null> {
    const { storageKey, size = 0, remote } = file;
    if (remote) {
      return {
        size,
        content: (range) => this.remotes.open({ storageKey, size, remote }).stream(range),
      };
    }
    const stored = await this.storage.size(storageKey);
    if (stored === null) return null;
    return { size: stored, content: (range) => this.storage.stream(storageKey, range) };
  }
}
