import type { InputFile } from '@millrace/worker';
import type { Entry } from '../src/robots/file-compress/entry.ts';

/** An entry whose bytes come from `read`, for sizes, counts and faults that a disk makes slow. */
export function entryOf(path: string, size: number, read: (length: number) => Buffer): Entry {
  const file: Partial<InputFile> = {
    name: path,
    size,
    storedAt: Date.UTC(2024, 1, 29, 13, 14, 16),
    bytes: async ({ start, end } = { start: 0, end: size - 1 }) => read(end - start + 1),
  };
  return { path, file: file as InputFile };
}
