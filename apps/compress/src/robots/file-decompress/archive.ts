import type { Limits } from '@millrace/settings';
import type { Source } from './source.ts';

export type Bytes = AsyncIterable<Uint8Array>;

/** Paths are as the archive has them, and so not to be trusted. */
export type Entry =
  | { kind: 'file'; path: string; content: Bytes }
  | { kind: 'symlink' | 'hardlink'; path: string; target: string }
  | { kind: 'directory' | 'device'; path: string };

export interface Archive {
  source: Source;
  password: string | undefined;
  limits: Limits;
}

/** An entry's content can be read until the next entry is asked for. */
export type ArchiveReader = (archive: Archive) => AsyncIterable<Entry>;

/** Why an archive is refused, as a phrase to follow its name and a colon. */
export class Refusal extends Error {
  override readonly name = 'Refusal';
}
