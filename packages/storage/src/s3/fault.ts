/** What the SDK or the socket throws. */
export interface S3Fault {
  name?: string;
  code?: string;
  $metadata?: { httpStatusCode?: number };
  $response?: { headers?: Record<string, string | undefined> };
}

export interface Diagnosis {
  /** 0 where the server gave no answer. */
  status: number;
  /** S3's name for the error, if it gave one. */
  name: string | undefined;
  /** A phrase that doesn't quote the server, whose errors repeat the access key and the token. */
  cause: string;
  /** Whether the same request may succeed later. */
  isPassing: boolean;
}

const PASSING_STATUSES = [408, 409, 429];
const PASSING_NAMES = ['RequestTimeout', 'BadDigest', 'IncompleteBody'];
const NOT_IMPLEMENTED = 501;

export function diagnose(error: unknown): Diagnosis {
  const { name = '', code, $metadata } = error as S3Fault;
  const status = $metadata?.httpStatusCode ?? 0;
  if (status < 300) {
    const cause = `the connection failed (${code ?? name})`;
    return { status: 0, name: undefined, cause, isPassing: true };
  }
  const isNamed = /^[A-Z][a-z][A-Za-z]{1,60}$/.test(name) && !/^(Unknown|Error)/.test(name);
  const isServerFault = status >= 500 && status !== NOT_IMPLEMENTED;
  return {
    status,
    name: isNamed ? name : undefined,
    cause: `the server answered HTTP ${status}${isNamed ? ` (${name})` : ''}`,
    isPassing: isServerFault || PASSING_STATUSES.includes(status) || PASSING_NAMES.includes(name),
  };
}
