import { randomId, type FileRecord } from '@millrace/assembly';
import { storeFile, type Storage, type StoredFile } from '@millrace/storage';
import type { FilePart } from '../http/form-reader.ts';

/** The files of one request, in the order sent. */
export class Uploads {
  private readonly slots: (FileRecord | undefined)[] = [];

  constructor(
    private readonly storage: Storage,
    private readonly assemblyId: string,
  ) {}

  get files(): FileRecord[] {
    return this.slots.filter((file) => file !== undefined);
  }

  async add({ field, filename, content }: FilePart): Promise<void> {
    const slot = this.slots.push(undefined) - 1;
    const stored = await storeFile(this.storage, this.assemblyId, content);
    // A browser sends a nameless, empty part for each file input that was left empty.
    if (!filename && stored.size === 0) await this.storage.remove(stored.storageKey);
    else this.slots[slot] = uploadRecord(stored, field, filename ?? '');
  }

  /** Only this request's files: the id may belong to someone else's assembly. */
  async discard(): Promise<void> {
    for (const { storageKey } of this.files) await this.storage.remove(storageKey);
  }
}

function uploadRecord(stored: StoredFile, field: string | undefined, path: string): FileRecord {
  const id = randomId();
  const { name, folder } = splitClientPath(path);
  return {
    id,
    ...stored,
    name,
    mime: null,
    field: field ?? null,
    meta: folder ? { relative_path: folder } : {},
    userMeta: {},
    original: { id, name, path: '/', md5hash: stored.md5hash },
  };
}

/**
 * A browser that uploads a folder sends `folder/name`. An absolute path, as some clients send,
 * says where the file lay on their disk, which is nobody's business.
 */
export function splitClientPath(path: string): { name: string; folder: string } {
  const segments = path
    .replaceAll('%22', '"')
    .replace(/\p{Cc}/gu, '')
    .split(/[/\\]/);
  const isAbsolute = /^([a-z]:)?$/i.test(segments[0] ?? '');
  const real = segments.filter((segment) => !/^\.{0,2}$/.test(segment));
  const name = real.pop() ?? 'unnamed';
  return { name, folder: isAbsolute ? '' : real.join('/') };
}
