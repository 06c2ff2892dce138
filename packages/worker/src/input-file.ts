import { describeFile, uniquePrefixOf, type JobInput } from '@millrace/assembly';
import type { Storage } from '@millrace/storage';
import type { InputFile } from './robot.ts';

export function openInput({ file, step, role }: JobInput, url: string, storage: Storage): InputFile {
  return {
    ...describeFile(file, url),
    step,
    role,
    uniquePrefix: uniquePrefixOf(file.id),
    uniqueOriginalPrefix: uniquePrefixOf(file.original.id),
    storedAt: file.storedAt,
    stream: (range) => storage.stream(file.storageKey, range),
    bytes: (range) => storage.bytes(file.storageKey, range ?? { start: 0, end: file.size - 1 }),
    localPath: () => storage.localPath(file.storageKey),
  };
}
