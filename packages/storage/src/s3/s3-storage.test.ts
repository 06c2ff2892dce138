import { randomBytes } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { randomId } from '@millrace/assembly';
import { eventually, FaultyLink, newBucket } from '@millrace/testing';
import { storageContract } from '../../test/contract.ts';
import { PART_BYTES } from './multipart.ts';
import { S3Storage } from './s3-storage.ts';

const LARGE = randomBytes(2 * PART_BYTES + 1000);

let bucket, link;
beforeAll(async () => {
  bucket = await newBucket();
});
beforeEach(async () => (link = await FaultyLink.to(bucket.credentials.host)));
afterEach(() => link.close());

function open(changes = {}, tuning = {}) {
  const { bucket: name, key, secret } = bucket.credentials;
  const place = { endpoint: link.url, region: 'us-east-1', bucket: name, isPathStyle: true };
  const credentials = { accessKeyId: key, secretAccessKey: secret };
  return new S3Storage({ ...place, prefix: `${randomId()}/`, credentials, ...changes }, tuning);
}

storageContract(open);

it('writes and copies a large file in parts', async () => {
  const storage = open({ prefix: 'in/parts/' }, { copyBytes: 10 * 1024 * 1024 });
  await storage.write('area/a/x', LARGE);
  await storage.copy('area/a/x', 'area/b/x');
  const [written, copied] = await Promise.all(
    ['a', 'b'].map((folder) => bucket.get(`in/parts/area/${folder}/x`)),
  );
  expect(written.headers.ETag).toMatch(/-3"$/);
  expect(copied.headers.ETag).toMatch(/-2"$/);
  expect(copied.content.equals(LARGE)).toBe(true);
});

it('leaves no parts of a large write that fails', async () => {
  async function* broken() {
    yield LARGE.subarray(0, PART_BYTES + 1);
    throw new Error('source broke');
  }
  const storage = open();
  await expect(storage.write('area/a/x', broken())).rejects.toThrow('source broke');
  expect([await storage.size('area/a/x'), await bucket.openUploads()]).toEqual([null, 0]);
});

it('stores a long append as it arrives, for another process to go on from', async () => {
  const [first, second] = [open({ prefix: 'shared/' }), open({ prefix: 'shared/' })];
  async function* hanging() {
    yield LARGE.subarray(0, PART_BYTES + 5);
    await new Promise(() => undefined);
  }
  void first.append('area/a/x', hanging(), 0);
  await eventually(async () => expect(await second.size('area/a/x')).toBe(PART_BYTES));
  await second.append('area/a/x', LARGE.subarray(PART_BYTES), PART_BYTES);
  expect((await first.bytes('area/a/x')).equals(LARGE)).toBe(true);
});

it('waits out an outage', async () => {
  const storage = open();
  link.cut();
  const writing = storage.write('area/a/x', Buffer.from('x'));
  await eventually(() => expect(link.resets).toBeGreaterThan(3));
  link.mend();
  await writing;
  expect(String(await storage.bytes('area/a/x'))).toBe('x');
});

it('takes up a download where it broke off', async () => {
  const [storage, bytes] = [open(), LARGE.subarray(0, 1_000_000)];
  await storage.write('area/a/x', bytes);
  let passed = 0;
  link.passes = (reply) => (passed = passed > 300_000 ? 0 : passed + reply.length) > 0;
  expect((await buffer(storage.stream('area/a/x'))).equals(bytes)).toBe(true);
  expect(link.resets).toBeGreaterThan(1);
});

it('counts a large write as done although the reply that says so is lost', async () => {
  const storage = open();
  link.passes = (reply) => link.resets > 0 || !reply.includes('CompleteMultipartUploadResult');
  await storage.write('area/a/x', LARGE.subarray(0, PART_BYTES + 1));
  expect([link.resets, await storage.size('area/a/x')]).toEqual([1, PART_BYTES + 1]);
});

it.each([
  [{ credentials: { accessKeyId: 'tests:tester', secretAccessKey: 'wrong' } }, 'HTTP 403'],
  [{ bucket: 'no-such-bucket' }, 'HTTP 404 (NoSuchBucket)'],
])('does not take %j for a missing key', async (changes, answer) => {
  await expect(open(changes).size('area/a/x')).rejects.toThrow(`the server answered ${answer}`);
});

it('gives up on an outage that lasts', async () => {
  link.cut();
  await expect(open({}, { patienceMs: 100 }).size('area/a/x')).rejects.toThrow(
    "The storage bucket can't be used: the connection failed",
  );
});
