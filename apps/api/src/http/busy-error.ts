import { AssemblyError } from '@millrace/assembly';

/** A refusal that says when to come back. */
export class BusyError extends AssemblyError {
  constructor(
    code: 'RATE_LIMIT_REACHED' | 'CANNOT_ACCEPT_NEW_ASSEMBLIES',
    cause: string,
    readonly retryInSeconds: number,
  ) {
    super(code, `${cause} Try again in ${retryInSeconds} s.`);
  }
}
