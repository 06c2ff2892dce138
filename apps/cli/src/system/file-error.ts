import { getSystemErrorMap } from 'node:util';
import { UsageError } from '../exit.ts';

/** For a path that the user typed: "photo.jpg: no such file or directory". */
export function describeFileError(path: string, error: unknown): UsageError {
  const { errno, code, message } = error as NodeJS.ErrnoException;
  const cause = code === 'EISDIR' ? 'is a folder' : getSystemErrorMap().get(errno ?? 0)?.[1];
  return new UsageError(`${path}: ${cause ?? message}`);
}
