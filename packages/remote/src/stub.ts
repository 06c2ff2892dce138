import { derivedId, type Remote } from '@millrace/assembly';

/** A file whose bytes stay at their origin. */
export interface Stub {
  /** Stands for this version of the file, as these credentials see it. */
  storageKey: string;
  size: number;
  remote: Remote;
}

/** `place` tells the file from every other: unlike a signed URL, it is the same each time. */
export function stubOf(place: readonly string[], size: number, remote: Remote): Stub {
  return { storageKey: derivedId(...place, size, remote.version ?? ''), size, remote };
}
