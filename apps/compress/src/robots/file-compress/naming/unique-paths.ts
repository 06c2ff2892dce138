import type { Place } from './layouts.ts';
import { mapInTurns } from './map-in-turns.ts';
import { MAX_NAME_BYTES, shorten, splitExtension } from './safe-names.ts';

const NUMBER_BYTES = '_999999999'.length;

/** macOS and Windows take names that differ only in case, or in how an accent is coded, as one. */
function keyOf(name: string): string {
  return name.toLowerCase().toUpperCase().normalize('NFD');
}

class Folder {
  private readonly subfolders = new Map<string, Folder>();
  private readonly files = new Set<string>();
  /** Counting on from the last number, and not from 1, keeps many equal names linear. */
  private readonly lastNumbers = new Map<string, number>();

  subfolder(name: string): Folder {
    const key = keyOf(name);
    const folder = this.subfolders.get(key) ?? new Folder();
    this.subfolders.set(key, folder);
    return folder;
  }

  /** Takes the name for a file, if it is free. */
  claim(name: string): boolean {
    const key = keyOf(name);
    if (this.subfolders.has(key) || this.files.has(key)) return false;
    this.files.add(key);
    return true;
  }

  claimNumbered(name: string): string {
    const shortened = shorten(name, MAX_NAME_BYTES - NUMBER_BYTES);
    const { stem, extension } = splitExtension(shortened);
    const key = keyOf(shortened);
    let number = this.lastNumbers.get(key) ?? 0;
    do number++;
    while (!this.claim(`${stem}_${number}${extension}`));
    this.lastNumbers.set(key, number);
    return `${stem}_${number}${extension}`;
  }
}

/**
 * Gives each item a path that no other has, by numbering file names. Folders take their names first,
 * then the files that need no number, so that only a file that really collides is renamed.
 */
export async function withUniquePaths<T extends Place>(
  items: readonly T[],
): Promise<(T & { path: string })[]> {
  const root = new Folder();
  const filed = await mapInTurns(items, (item) => {
    const folders = item.folders.map((name) => shorten(name));
    const parent = folders.reduce((folder, name) => folder.subfolder(name), root);
    return { item, folders, parent, name: shorten(item.name) };
  });
  const claimed = await mapInTurns(filed, (file) => ({
    ...file,
    keepsName: file.parent.claim(file.name),
  }));
  return mapInTurns(claimed, ({ item, folders, parent, name, keepsName }) => ({
    ...item,
    path: [...folders, keepsName ? name : parent.claimNumbered(name)].join('/'),
  }));
}
