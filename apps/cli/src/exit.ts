export const EXIT = { success: 0, failure: 1, wrongCall: 2 } as const;
export type ExitStatus = (typeof EXIT)[keyof typeof EXIT];

/** The command was called wrongly, as opposed to having run and failed. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}
