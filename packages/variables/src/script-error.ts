export type ScriptErrorKind = 'syntax' | 'thrown' | 'timeout' | 'memory';

/** A fault of a `${...}`, never of the machine: running it again gives the same. */
export class ScriptError extends Error {
  override readonly name = 'ScriptError';

  constructor(
    readonly kind: ScriptErrorKind,
    message: string,
    /** Where the string stands in the value that was interpolated. */
    readonly path: (string | number)[] = [],
  ) {
    super(message);
  }
}
