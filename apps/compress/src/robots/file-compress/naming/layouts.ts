import { UPLOAD_STEP, type fileCompress, type ParamsOf } from '@millrace/assembly';
import type { InputFile } from '@millrace/worker';
import { safeName, safeNames, splitExtension } from './safe-names.ts';

/** Where a file should go: safe names that may yet be too long, or taken. */
export interface Place {
  folders: string[];
  name: string;
}

type Layout = ParamsOf<typeof fileCompress>['file_layout'];

export const LAYOUTS: Record<Layout, (file: InputFile) => Place> = {
  simple: (file) => ({ folders: [], name: safeName(file.name) }),
  advanced: (file) => ({ folders: [safeName(file.step)], name: safeName(prefixedName(file)) }),
  'relative-path': (file) => ({ folders: foldersOf(file), name: safeName(file.name) }),
};

/** A path whose last part is no name, such as `photos/`, is the folder for the file's own name. */
export function placeAt(path: string, file: InputFile): Place {
  const { folders, rest } = splitPath(path);
  return { folders, name: safeNames(rest)[0] ?? safeName(file.name) };
}

function prefixedName(file: InputFile): string {
  const name = safeName(file.name);
  const own = file.uniquePrefix.slice(0, 2);
  if (file.step === UPLOAD_STEP) return `${own}_${name}`;
  const { stem, extension } = splitExtension(name);
  const index = file.meta.thumb_index;
  // Thumbnails are indexed from 0 and named from 1.
  const order = typeof index === 'number' ? `_${index + 1}` : '';
  return `${file.uniqueOriginalPrefix.slice(0, 2)}_${own}_${stem}${order}${extension}`;
}

function foldersOf({ meta, user_meta, original_path }: InputFile): string[] {
  const folder = meta.relative_path ?? meta.archive_directory;
  if (typeof folder === 'string') return safeNames(folder);
  // Uppy's path ends in the name of the upload, which a result need not share.
  if (typeof user_meta.relativePath === 'string') return splitPath(user_meta.relativePath).folders;
  return safeNames(original_path);
}

function splitPath(path: string): { folders: string[]; rest: string } {
  const cut = Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1;
  return { folders: safeNames(path.slice(0, cut)), rest: path.slice(cut) };
}
