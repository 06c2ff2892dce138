import { createHmac } from 'node:crypto';
import { checkExpiry, parseTime, verifySignature } from './signature.ts';

const PARAMS =
  '{"auth":{"key":"test-key","expires":"2030-01-01T00:00:00.000Z"},"template_id":"t1"}';
const SHA384 =
  'aeec6b85d86eb2a39c7bc282c1feb99e52c5e86a86755dacdce1f48bab2c5471f6cfaa233eefd98e75bf51089a72c96e';

it.each([
  `sha384:${SHA384}`,
  'sha256:536e1df984d292a023479d57e574884fe3a937c86e3879ed2e61d3ec46b7ac1e',
  'f4d9b313fad7398d4e5822f458330ecd1a24edab',
  'sha1:f4d9b313fad7398d4e5822f458330ecd1a24edab',
  `sha512:${createHmac('sha512', 'test-secret').update(PARAMS).digest('hex')}`,
])('accepts %s for those very bytes only', (signature) => {
  expect(() => verifySignature(PARAMS, signature, 'test-secret')).not.toThrow();
  expect(() => verifySignature(`${PARAMS} `, signature, 'test-secret')).toThrow('84 bytes long');
  expect(() => verifySignature(PARAMS, signature, 'other')).toThrow('is not the sha');
});

it('says what it checked, and never the right signature', () => {
  const verify = () => verifySignature(PARAMS, 'sha384:00', 'test-secret');
  expect(verify).toThrow(/sha384 HMAC .* 83 bytes long and has the SHA-256 digest [0-9a-f]{64}/);
  expect(verify).not.toThrow(SHA384.slice(0, 16));
  expect(() => verifySignature(PARAMS, 'md5:00', 'test-secret')).toThrow(
    'one of sha1, sha256, sha384, sha512',
  );
});

it.each([
  '2030-01-01T00:00:00.000Z',
  '2030/01/01 00:00:00+00:00',
  '2030/01/01 02:00:00+02:00',
  '2029-12-31T19:00:00-0500',
  '2030-01-01 00:00:00',
])('reads the time %s', (text) => {
  expect(parseTime(text)).toBe(1893456000000);
});

it('says when a request expired, and refuses what is no time', () => {
  expect(() => checkExpiry('2030/01/01 00:00:00+00:00', 1893455999999)).not.toThrow();
  expect(() => checkExpiry('2030/01/01 00:00:00+00:00', 1893456000000)).toThrow(
    'expired at 2030-01-01T00:00:00.000Z',
  );
  for (const text of ['tomorrow', '2030-13-01T00:00:00Z', 5])
    expect(() => checkExpiry(text, 0)).toThrow('expected a time');
});
