import { AssemblyError, type S3Errors } from '@millrace/assembly';
import { EgressRefusal } from '@millrace/egress';
import { diagnose } from '@millrace/storage';

/** What was being done, for an error to say. */
export interface Subject {
  /** Public, such as `"a.jpg" could not be stored`. */
  headline: string;
  /** The bucket and the path, which may come from a private template. */
  detail: string;
}

/** An object that changed between two of its ranges. */
const CHANGED = 412;
const DENIED_NAMES = ['ExpiredToken', 'InvalidToken', 'InvalidAccessKeyId'];

const ADVICE: Readonly<Record<string, string>> = {
  AccessControlListNotSupported: 'set acl to "bucket-default"',
  AuthorizationHeaderMalformed: 'check the region',
  NoSuchKey: 'the path of a folder ends in "/"',
  PermanentRedirect: 'check the region',
};

/**
 * An `AssemblyError` where trying again can't help, and a plain one where it may. Neither quotes
 * the server or keeps the original, since S3's errors repeat the access key and the session token.
 */
export function s3ErrorOf(error: unknown, { headline, detail }: Subject, errors: S3Errors): Error {
  if (error instanceof EgressRefusal) {
    return new AssemblyError(errors.failure, `${headline}: ${error.message}.`, { detail });
  }
  const { status, name = '', cause, isPassing } = diagnose(error);
  const advice = ADVICE[name];
  const message = `${headline}: ${cause}${advice ? `; ${advice}` : ''}.`;
  // The job's next attempt starts afresh.
  if (isPassing || status === CHANGED || name === 'NoSuchUpload') return new Error(message);
  const isDenied = status === 401 || status === 403 || DENIED_NAMES.includes(name);
  const kind = isDenied ? 'denied' : status === 404 ? 'notFound' : 'failure';
  return new AssemblyError(errors[kind], message, { detail });
}
