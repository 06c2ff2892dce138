import type { Limits } from '@millrace/settings';
import { Refusal, type Bytes } from './archive.ts';

/** Counts what really comes out of an archive, whatever its headers claim. */
export class Budget {
  private entries = 0;
  private bytes = 0;

  /** `allowance` is for bytes that are counted and are no file's content. */
  constructor(
    private readonly limits: Limits,
    private readonly allowance = 0,
  ) {}

  countEntry(): void {
    const limit = this.limits.maxArchiveEntries;
    if (++this.entries <= limit) return;
    throw new Refusal(`it has more than ${limit} entries (MILLRACE_MAX_ARCHIVE_ENTRIES)`);
  }

  async *counted(content: Bytes): Bytes {
    const limit = this.limits.maxExpandedBytes;
    for await (const chunk of content) {
      this.bytes += chunk.length;
      if (this.bytes > limit + this.allowance) {
        throw new Refusal(`it expands to more than ${limit} bytes (MILLRACE_MAX_EXPANDED_BYTES)`);
      }
      yield chunk;
    }
  }
}
