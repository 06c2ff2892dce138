import type { InputFile } from '@millrace/worker';

/** A file and its place in the archive. */
export interface Entry {
  path: string;
  file: InputFile;
}

/** Readable by all and never executable, since the files come from strangers. */
export const ENTRY_MODE = 0o644;
