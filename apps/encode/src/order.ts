import { splitRole, type SortOrder } from '@millrace/assembly';
import type { InputFile } from '@millrace/worker';

type Sortable = Pick<InputFile, 'basename' | 'role' | 'field'>;

/** Puts `part9` before `part10`. */
export const compareNames = new Intl.Collator('en', { numeric: true }).compare;

/** By the number in the role, and then as `order` says. `files` are in the order of a bundle. */
export function inOrder<File extends Sortable>(files: readonly File[], order: SortOrder): File[] {
  const areImported = files.every(({ field }) => field === null);
  const isByName = order === 'basename' || (order === 'auto' && !areImported);
  return files.toSorted(
    (a, b) =>
      positionOf(a) - positionOf(b) || (isByName ? compareNames(a.basename, b.basename) : 0),
  );
}

function positionOf({ role }: Sortable): number {
  return splitRole(role ?? '').position ?? Number.MAX_SAFE_INTEGER;
}
