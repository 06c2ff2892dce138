import { createHash, randomBytes } from 'node:crypto';
import { inspect } from 'node:util';
import { cloudflareStore, digitaloceanStore, s3Store } from '@millrace/assembly';
import { newBucket, runRobot } from '@millrace/testing';
import { answerError, startRelay } from '../../../test/relay.ts';
import storeOf from './robot.ts';

const NOTE = { name: 'my nöte.txt', content: 'Hello', mime: 'text/plain' };
const LARGE = { name: 'large.bin', content: randomBytes(9 << 20), mime: 'video/mp4' };
let bucket;

beforeAll(async () => {
  bucket = await newBucket();
});

async function store(params, call = {}, robot = s3Store) {
  const usual = { files: [NOTE], credentials: bucket.credentials, outboundAllow: ['127.0.0.1'] };
  return (await runRobot(robot, storeOf(robot), { ...usual, params, ...call })).files[0];
}
const failure = (...args) => store(...args).catch((error) => error);
const relay = (intercept) => startRelay(bucket.credentials.host, intercept);
const accepting = (headers) => relay((_, response) => response.writeHead(200, headers).end());

it('stores under a unique prefix, with the type of the file, and reports where', async () => {
  const file = await store({});
  const key = file.url.replace(`${bucket.credentials.host}/${bucket.credentials.bucket}/`, '');
  expect(key).toMatch(/^\w\w\/\w+\/my-n_te\.txt$/);
  expect(file).toMatchObject({ ssl_url: file.url, is_temp_url: false });
  const { content, headers } = await bucket.get(key);
  expect([String(content), headers.ContentType]).toEqual(['Hello', 'text/plain']);
});

it('takes a path, headers and a URL prefix', async () => {
  const file = await store({
    path: '/out/${file.original_path}${file.name}',
    url_prefix: 'http://cdn.example/{bucket}/',
    headers: {
      'Content-Disposition': 'attachment; filename="${file.name}"',
      Size: '${file.size}',
      'x-amz-meta-name': '${file.name}',
      'x-amz-meta-width': '${file.meta.width}',
    },
  });
  const rest = `cdn.example/${bucket.credentials.bucket}/out/my%20n%C3%B6te.txt`;
  expect([file.url, file.ssl_url]).toEqual([`http://${rest}`, `https://${rest}`]);
  const { headers } = await bucket.get('out/my nöte.txt');
  expect(headers.ContentDisposition).toBe('attachment; filename="my n%C3%B6te.txt"');
  expect(headers.Metadata).toEqual({ size: '5', name: '=?UTF-8?B?bXkgbsO2dGUudHh0?=' });
});

it('signs a URL that opens a private file', async () => {
  const file = await store({ path: '${file.name}', acl: 'private', sign_urls_for: 60 });
  expect(new URL(file.signed_url).searchParams.get('X-Amz-Expires')).toBe('60');
  expect(await (await fetch(file.signed_ssl_url)).text()).toBe('Hello');
  expect((await fetch(file.url)).ok).toBe(false);
});

it('stores an empty file', async () => {
  await store({ path: 'empty' }, { files: [{ name: 'empty', content: '' }] });
  expect((await bucket.get('empty')).content).toHaveLength(0);
});

it('sends a large file in parts, and a part that fails once more', async () => {
  let faults = 1;
  const { host, requests } = await relay(
    ({ url }, response) =>
      url.includes('partNumber=2') && faults-- > 0 && answerError(response, 500, 'InternalError'),
  );
  await store({ host, path: 'large', check_integrity: true }, { files: [LARGE] });
  const { content, headers } = await bucket.get('large');
  expect([content.equals(LARGE.content), headers.ContentType]).toEqual([true, 'video/mp4']);
  const parts = requests.flatMap(({ url }) => /partNumber=(\d+)/.exec(url)?.[1] ?? []);
  expect(parts.sort()).toEqual(['1', '2', '2']);
});

it('leaves no parts behind when it is cancelled', async () => {
  const cancel = new AbortController();
  const { host } = await relay(({ url }) => {
    if (url.includes('partNumber=2')) cancel.abort(new Error('Cancelled.'));
    return url.includes('partNumber');
  });
  const error = await failure(
    { host, path: 'cancelled' },
    { files: [LARGE], signal: cancel.signal },
  );
  expect(error.message).toBe('Cancelled.');
  expect(await bucket.openUploads()).toBe(0);
});

// Swift keeps no ACLs, tags or versions of objects, so these look at the request.
it.each([
  [s3Store, {}, 'public-read'],
  [s3Store, { acl: 'public' }, 'public-read'],
  [s3Store, { acl: 'private' }, 'private'],
  [s3Store, { acl: 'bucket-default' }, undefined],
  [cloudflareStore, {}, undefined],
])('asks for the right ACL (%#)', async (robot, params, acl) => {
  const { host, requests } = await accepting();
  await store({ ...params, host }, {}, robot);
  expect(requests[0].headers['x-amz-acl']).toBe(acl);
});

it('sends tags, a checksum and a session token, and records the version', async () => {
  const { host, requests } = await accepting({ 'x-amz-version-id': 'v7' });
  const file = await store({
    host,
    tags: { 'a b': 'c&d', n: 1 },
    check_integrity: true,
    session_token: 'token',
  });
  expect(file.meta.version_id).toBe('v7');
  expect(requests[0].headers).toMatchObject({
    'x-amz-tagging': 'a%20b=c%26d&n=1',
    'content-md5': createHash('md5').update('Hello').digest('base64'),
    'x-amz-security-token': 'token',
  });
});

it.each([
  [{ secret: 'wrong' }, 'S3_STORE_ACCESS_DENIED', /"my nöte.txt" could not be stored.*403/],
  [{ bucket: 'absent' }, 'S3_NOT_FOUND', /NoSuchBucket/],
  [{ bucket: 'a/b' }, 'S3_STORE_VALIDATION', /a bucket name/],
  [{ path: 'folder/' }, 'S3_STORE_VALIDATION', /end in a file name/],
  [{ path: '../other/x' }, 'S3_STORE_VALIDATION', /"\.\."/],
  [{ headers: { 'X-Amz-Copy-Source': 'a/b' } }, 'S3_STORE_VALIDATION', /^headers: /],
])('refuses %j', async (params, code, message) => {
  expect(await failure(params)).toMatchObject({ code, message: expect.stringMatching(message) });
});

it("fails with a vendor's own code, and keeps the keys out of the error", async () => {
  const { bucket: space, key } = bucket.credentials;
  const error = await failure({ space, secret: 'not-the-secret' }, {}, digitaloceanStore);
  expect(error.code).toBe('DIGITALOCEAN_STORE_ACCESS_DENIED');
  expect(inspect(error, { depth: null })).not.toMatch(new RegExp(`${key}|not-the-secret`));
});
