import type { Readable } from 'node:stream';

/** Both ends count, as in HTTP. */
export interface ByteRange {
  start: number;
  end: number;
}

export type Content = Uint8Array | AsyncIterable<Uint8Array>;

export interface Folder {
  name: string;
  /** When a key was last added to it, in epoch milliseconds. */
  modifiedAt: number;
}

/** Keys are `area/folder/name`. Each is written once, and read only after that. */
export interface Storage {
  /** A write that fails leaves nothing under the key. */
  write(key: string, content: Content): Promise<void>;
  /**
   * Adds to a key, which it creates if need be, for uploads that come in pieces. What arrived before
   * a failure is kept. `offset` is the size that the caller found, so that a writer that has lost
   * its turn can only store the same bytes in the same place.
   */
  append(key: string, content: Content, offset: number): Promise<void>;
  /** False if `from` is missing. */
  copy(from: string, to: string): Promise<boolean>;
  /** The stream fails if the key is missing. */
  stream(key: string, range?: ByteRange): Readable;
  bytes(key: string, range?: ByteRange): Promise<Buffer>;
  /** Null if the key is missing. */
  size(key: string): Promise<number | null>;
  /** Null where the bytes are not on this machine's disk. */
  localPath(key: string): string | null;
  remove(key: string): Promise<void>;
  folders(area: string): AsyncIterable<Folder>;
  removeFolder(area: string, folder: string): Promise<void>;
}
