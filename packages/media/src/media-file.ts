/** What this package needs of a file. A robot's `InputFile` is one. */
export interface MediaFile {
  name: string;
  size: number;
  /** Both ends of a range count. */
  bytes(range?: { start: number; end: number }): Promise<Buffer>;
  localPath(): Promise<string>;
  /** Only of a remote file. `identity` changes when it does, and `url` answers range requests. */
  stub?: { identity: string; url(): Promise<string> };
}

export interface MediaLimits {
  maxImagePixels: number;
  probeTimeoutMs: number;
}

/**
 * The file is at fault: it is damaged, too large, or in a format that we can't decode. The message
 * is a phrase to follow the file's name and a colon, and holds no local path.
 */
export class MediaError extends Error {
  override readonly name = 'MediaError';
}
