/** What `onError` gets: the status of a failed assembly, a refusal, or a fault in the browser. */
export interface Failure {
  error: string;
  message: string;
  reason?: string;
}

export class UploadError extends Error {
  constructor(readonly failure: Failure) {
    super(failure.message);
  }
}

/** A fault that may pass. Its failure is reported only if it doesn't. */
export class PassingError extends UploadError {
  constructor(
    failure: Failure = { error: 'CONNECTION_ERROR', message: 'The server could not be reached.' },
    readonly retryInMs = 0,
  ) {
    super(failure);
  }
}

export function failureOf(thrown: unknown): Failure {
  if (thrown instanceof UploadError) return thrown.failure;
  // A page's `sign` may reject with anything, such as jQuery's request object.
  const message = thrown instanceof Error ? thrown.message : 'The upload could not be started.';
  return { error: 'CLIENT_ERROR', message };
}
