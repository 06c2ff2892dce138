import { AssemblyError, type S3Errors } from '@millrace/assembly';
import { EgressRefusal } from '@millrace/egress';

/** What the SDK or the socket throws. */
export interface S3Fault {
  name?: string;
  code?: string;
  $metadata?: { httpStatusCode?: number };
  $response?: { headers?: Record<string, string | undefined> };
}

/** What was being done, for an error to say. */
export interface Subject {
  /** Public, such as `"a.jpg" could not be stored`. */
  headline: string;
  /** The bucket and the path, which may come from a private template. */
  detail: string;
}

/** 412 is an object that changed between two of its ranges. */
const PASSING_STATUSES = [408, 409, 412, 429];
const PASSING_NAMES = ['RequestTimeout', 'BadDigest', 'IncompleteBody', 'NoSuchUpload'];
const DENIED_NAMES = ['ExpiredToken', 'InvalidToken', 'InvalidAccessKeyId'];
const NOT_IMPLEMENTED = 501;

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
export function failureOf(error: unknown, { headline, detail }: Subject, errors: S3Errors): Error {
  if (error instanceof EgressRefusal) {
    return new AssemblyError(errors.failure, `${headline}: ${error.message}.`, { detail });
  }
  const { name = '', code, $metadata } = error as S3Fault;
  const status = $metadata?.httpStatusCode ?? 0;
  if (status < 300) return new Error(`${headline}: the connection failed (${code ?? name}).`);

  const isNamed = /^[A-Z][a-z][A-Za-z]{1,60}$/.test(name) && !/^(Unknown|Error)/.test(name);
  const answer = `the server answered HTTP ${status}${isNamed ? ` (${name})` : ''}`;
  const advice = isNamed ? ADVICE[name] : undefined;
  const message = `${headline}: ${answer}${advice ? `; ${advice}` : ''}.`;
  const isServerFault = status >= 500 && status !== NOT_IMPLEMENTED;
  if (isServerFault || PASSING_STATUSES.includes(status) || PASSING_NAMES.includes(name)) {
    return new Error(message);
  }
  const isDenied = status === 401 || status === 403 || DENIED_NAMES.includes(name);
  const kind = isDenied ? 'denied' : status === 404 ? 'notFound' : 'failure';
  return new AssemblyError(errors[kind], message, { detail });
}
