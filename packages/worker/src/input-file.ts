import { uniquePrefixOf, type FileObject, type JobInput } from '@millrace/assembly';
import type { Readers } from './readers.ts';
import type { InputFile } from './robot.ts';

export function openInput(
  { file, step, role }: JobInput,
  described: FileObject,
  readers: Readers,
): InputFile {
  // Several times as fast as spreading, which counts in a bundle of thousands.
  return Object.assign(described, readers.of(file), {
    step,
    role,
    uniquePrefix: uniquePrefixOf(file.id),
    uniqueOriginalPrefix: uniquePrefixOf(file.original.id),
    storedAt: file.storedAt,
  });
}
