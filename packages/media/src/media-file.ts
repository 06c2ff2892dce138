import { AssemblyError, type ErrorCode } from '@millrace/assembly';

/** What this package needs of a file. A robot's `InputFile` is one. */
export interface MediaFile {
  name: string;
  size: number;
  /** Both ends of a range count. */
  bytes(range?: { start: number; end: number }): Promise<Buffer>;
  localPath(): Promise<string>;
  /** Stands for these very bytes. What is found out about a file that has one is remembered. */
  identity?: string;
  /** Only of a remote file. Its `url` answers range requests. */
  stub?: { url(): Promise<string> };
}

export interface MediaLimits {
  maxImagePixels: number;
  maxMediaSeconds: number;
  probeTimeoutMs: number;
}

/** A file, and the terms on which it is read. A robot's run is one. */
export interface MediaTarget {
  file: MediaFile;
  limits: MediaLimits;
  signal: AbortSignal;
}

/**
 * The file is at fault: it is damaged, too large, or in a format that we can't decode. The message
 * is a phrase to follow the file's name and a colon, and holds no local path.
 */
export class MediaError extends Error {
  override readonly name = 'MediaError';

  constructor(
    message: string,
    /** What the tool itself said, a line each. */
    readonly reason?: string,
  ) {
    super(message);
  }
}

/** For a robot's `catch`: a `MediaError` fails the job as `"name" <verdict>: <cause>.` */
export function blameFile(
  file: { name: string },
  verdict: string,
  code: ErrorCode = 'INVALID_INPUT_ERROR',
): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof MediaError)) throw error;
    const message = `${JSON.stringify(file.name)} ${verdict}: ${error.message}.`;
    throw new AssemblyError(code, message, { reason: error.reason });
  };
}
