import { uniquePrefixOf, type FileObject, type JobInput } from '@millrace/assembly';
import type { Storage, StoredFile } from '@millrace/storage';
import type { InputFile } from './robot.ts';

export function openInput(
  { file, step, role }: JobInput,
  described: FileObject,
  storage: Storage,
): InputFile {
  // Several times as fast as spreading, which counts in a bundle of thousands.
  return Object.assign(described, readersOf(file, storage), {
    step,
    role,
    uniquePrefix: uniquePrefixOf(file.id),
    uniqueOriginalPrefix: uniquePrefixOf(file.original.id),
    storedAt: file.storedAt,
  });
}

export function readersOf(
  { storageKey, size }: Pick<StoredFile, 'storageKey' | 'size'>,
  storage: Storage,
): Pick<InputFile, 'stream' | 'bytes' | 'localPath'> {
  return {
    stream: (range) => storage.stream(storageKey, range),
    bytes: (range) => storage.bytes(storageKey, range ?? { start: 0, end: size - 1 }),
    localPath: () => storage.localPath(storageKey),
  };
}
