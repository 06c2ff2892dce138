import { AssemblyError, slugOf, type ErrorCode } from '@millrace/assembly';
import type { InputFile } from '@millrace/worker';

/** A server, or a proxy before it, would resolve these and so leave the folder or the bucket. */
export function hasDotSegment(path: string): boolean {
  return path.split('/').some((segment) => segment === '.' || segment === '..');
}

/** Where a store puts `file`. Variables often leave slashes side by side, which count as one. */
export function storePathOf(written: string | undefined, file: InputFile, code: ErrorCode): string {
  const path = (written ?? `${file.uniquePrefix}/${slugOf(file.name)}`)
    .replace(/\/+/g, '/')
    .replace(/^\.\//, '');
  if (!/(^|\/)$|\p{Cc}|\p{Cs}/u.test(path) && !hasDotSegment(path)) return path;
  const cause = 'its path must end in a file name and hold no ".", ".." or control character';
  throw new AssemblyError(code, `${JSON.stringify(file.name)} could not be stored: ${cause}.`, {
    detail: `The path is ${JSON.stringify(path)}.`,
  });
}

/** The path as a URL has it, without a leading slash. */
export function encodePath(path: string): string {
  return path.replace(/^\//, '').split('/').map(encodeURIComponent).join('/');
}
