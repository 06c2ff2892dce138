import { AssemblyError, type ErrorCode, type ParamsOf, type S3Store } from '@millrace/assembly';

type Params = Pick<ParamsOf<S3Store>, 'headers' | 'tags' | 'acl'>;

const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;
const STANDARD = /^(cache-control|content-(disposition|encoding|language|type)|expires)$/;
/** Others change what the request does: `x-amz-copy-source` would publish any other object. */
const AMAZON =
  /^x-amz-(meta-.+|acl|storage-class|server-side-encryption(-aws-kms-key-id|-context|-bucket-key-enabled)?|website-redirect-location)$/;
const UNPRINTABLE = /[^ -~]+/g;

const CANNED_ACLS = {
  'public-read': 'public-read',
  public: 'public-read',
  private: 'private',
  'bucket-default': undefined,
};

/** The headers of the request that creates the object. */
export function objectHeaders(
  { headers, tags, acl }: Params,
  mime: string | null,
  code: ErrorCode,
): Record<string, string> {
  const cannedAcl = acl && CANNED_ACLS[acl];
  const tagging = entriesOf(tags)
    .map((pair) => pair.map(percentEncoded).join('='))
    .join('&');
  const written = entriesOf(headers).map(([name, value]): [string, string] => {
    const sentName = nameOf(name, code);
    return [sentName, valueOf(sentName, value)];
  });
  return {
    'content-type': mime ?? 'application/octet-stream',
    ...(cannedAcl && { 'x-amz-acl': cannedAcl }),
    ...(tagging && { 'x-amz-tagging': tagging }),
    ...Object.fromEntries(written),
  };
}

function entriesOf(map: Params['headers']): [string, string][] {
  return Object.entries(map).flatMap(([name, value]): [string, string][] =>
    value === null || value === undefined ? [] : [[name, String(value)]],
  );
}

/** S3 drops a header that it doesn't know, so such a one becomes metadata. */
function nameOf(written: string, code: ErrorCode): string {
  const name = written.toLowerCase();
  if (TOKEN.test(name)) {
    if (STANDARD.test(name) || AMAZON.test(name)) return name;
    if (!name.startsWith('x-amz-')) return `x-amz-meta-${name}`;
  }
  throw new AssemblyError(code, 'headers: expected only headers that describe an object.', {
    detail: `One is ${JSON.stringify(written)}.`,
  });
}

/** A header is ASCII. S3 decodes metadata by RFC 2047, and browsers a file name's percent signs. */
function valueOf(name: string, value: string): string {
  const escaped = value.replace(UNPRINTABLE, percentEncoded);
  const isEncodedWord = escaped !== value && name.startsWith('x-amz-meta-');
  return isEncodedWord ? `=?UTF-8?B?${Buffer.from(value).toString('base64')}?=` : escaped.trim();
}

/** By way of UTF-8, since `encodeURIComponent` throws on half a surrogate pair. */
function percentEncoded(text: string): string {
  return encodeURIComponent(Buffer.from(text).toString());
}
