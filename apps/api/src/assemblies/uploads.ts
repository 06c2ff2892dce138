import { randomId, splitClientPath, type FileRecord } from '@millrace/assembly';
import { storeFile, type Storage } from '@millrace/storage';
import type { FilePart } from '../http/form-reader.ts';
import { checkFileCount, tooLarge, type Order } from './orders.ts';

/** The files of one request, in the order sent. */
export class Uploads {
  private readonly slots: (FileRecord | undefined)[] = [];
  private storedCount = 0;
  private limits = { maxFileBytes: Infinity, maxFiles: Infinity };

  constructor(
    private readonly storage: Storage,
    private readonly assemblyId: string,
  ) {}

  get files(): FileRecord[] {
    return this.slots.filter((file) => file !== undefined);
  }

  /** Holds for the files that have come before the limits were known, too. */
  limitTo({ maxFileBytes, maxFiles }: Order): void {
    this.limits = { maxFileBytes, maxFiles };
    for (const { name, size } of this.files) this.checkSize(name, size);
  }

  async add({ field, filename = '', content }: FilePart): Promise<void> {
    const slot = this.slots.push(undefined) - 1;
    const checked = withSizeCheck(content, (size) => {
      this.checkSize(filename, size);
    });
    const stored = await storeFile(this.storage, this.assemblyId, checked);
    // A browser sends a nameless, empty part for each file input that was left empty.
    if (!filename && stored.size === 0) return this.storage.remove(stored.storageKey);
    this.slots[slot] = uploadRecord(randomId(), stored, field ?? null, filename);
    this.checkSize(filename, stored.size);
    checkFileCount(++this.storedCount, this.limits.maxFiles);
  }

  /** Only this request's files: the id may belong to someone else's assembly. */
  async discard(): Promise<void> {
    for (const { storageKey } of this.files) await this.storage.remove(storageKey);
  }

  private checkSize(name: string, size: number): void {
    if (size > this.limits.maxFileBytes) throw tooLarge(name, this.limits.maxFileBytes);
  }
}

/** Calls `check` with the size so far, before it lets each chunk through. */
export async function* withSizeCheck(
  chunks: AsyncIterable<Uint8Array>,
  check: (size: number) => void,
): AsyncIterable<Uint8Array> {
  let size = 0;
  for await (const chunk of chunks) {
    check((size += chunk.length));
    yield chunk;
  }
}

type Bytes = Pick<FileRecord, 'storageKey' | 'storedAt' | 'size' | 'md5hash'>;

/** `path` is the file's name as the client sent it. */
export function uploadRecord(
  id: string,
  bytes: Bytes,
  field: string | null,
  path: string,
): FileRecord {
  const { name, folder } = splitClientPath(path);
  return {
    id,
    ...bytes,
    name,
    mime: null,
    field,
    meta: folder ? { relative_path: folder } : {},
    userMeta: {},
    original: { id, name, path: '/', md5hash: bytes.md5hash },
  };
}
