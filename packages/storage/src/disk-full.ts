export const DISK_FULL = "The server's disk is full, or down to MILLRACE_DISK_RESERVE_BYTES.";

export class DiskFullError extends Error {
  readonly code = 'ENOSPC';

  constructor() {
    super(DISK_FULL);
  }
}

/** Also the system's own error, for a disk that something else has filled. */
export function isDiskFull(error: unknown): boolean {
  return /^(ENOSPC|EDQUOT)$/.test((error as NodeJS.ErrnoException | undefined)?.code ?? '');
}
