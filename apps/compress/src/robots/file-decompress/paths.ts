import { posix } from 'node:path';
import { Refusal, type Entry } from './archive.ts';

const ABSOLUTE = /^([a-z]:)?\//i;
const MAX_PATH_CHARACTERS = 4096;

/** A path from the archive's root with no `.` or `..` in it. The root itself is empty. */
export function innerPath(written: string): string {
  if (written.length > MAX_PATH_CHARACTERS) {
    throw new Refusal(`a path has more than ${MAX_PATH_CHARACTERS} characters`);
  }
  // Some services start their archives with an entry for the root.
  const path = written === '/' ? '' : resolve('.', written);
  if (path === null) throw new Refusal(`the path ${JSON.stringify(written)} leaves the archive`);
  return path;
}

/** A hard link's target counts from the root, and a symbolic link's from the link's folder. */
export function innerTarget({ kind, path, target }: Extract<Entry, { target: string }>): string {
  const inner = resolve(kind === 'hardlink' ? '.' : posix.dirname(innerPath(path)), target);
  if (inner === null) throw new Refusal(`the link ${JSON.stringify(path)} leaves the archive`);
  return inner;
}

function resolve(folder: string, written: string): string | null {
  // Tools on Windows write backslashes, which the formats don't allow for.
  const path = written.replaceAll('\\', '/').replace(/\p{Cc}/gu, '_');
  if (ABSOLUTE.test(path)) return null;
  const names = posix.join(folder, path).split('/');
  return names[0] === '..' ? null : names.filter((name) => name && name !== '.').join('/');
}
