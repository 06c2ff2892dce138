import fc from 'fast-check';
import { Policy } from './policy.ts';

const strict = new Policy([]);

it.each([
  ['127.0.0.1', 'loopback'],
  ['::1', 'loopback'],
  ['0.0.0.0', 'unspecified'],
  ['::', 'unspecified'],
  ['10.1.2.3', 'private'],
  ['172.31.255.255', 'private'],
  ['192.168.0.1', 'private'],
  ['169.254.169.254', 'linkLocal'],
  ['fe80::1%eth0', 'linkLocal'],
  ['100.64.0.1', 'carrierGradeNat'],
  ['fd00:ec2::254', 'uniqueLocal'],
  ['224.0.0.1', 'multicast'],
  ['::ffff:10.0.0.1', 'private'],
  ['::a00:1', 'reserved'],
  ['64:ff9b::a00:1', 'rfc6052'],
  ['2002:a00:1::', '6to4'],
  ['2001::1', 'teredo'],
  ['172.32.0.1', null],
  ['8.8.8.8', null],
  ['2606:4700::1111', null],
])('objects to %s as %s', (address, range) => {
  expect(strict.objection('any.test', address)).toBe(range);
});

it('judges an IPv4 address alike in its IPv6 form', () => {
  const property = fc.property(fc.ipV4(), (address) => {
    expect(strict.objection('h', `::ffff:${address}`)).toBe(strict.objection('h', address));
  });
  fc.assert(property, { seed: 3, numRuns: 500 });
});

it.each([
  ['minio.internal', '10.9.9.9', true],
  ['MINIO.internal.', '10.9.9.9', true],
  ['evil.minio.internal', '10.9.9.9', false],
  ['any.test', '10.1.255.1', true],
  ['any.test', '10.2.0.1', false],
  ['any.test', '192.168.0.7', true],
  ['any.test', '192.168.0.8', false],
  ['any.test', 'fd00::5', true],
])('with an allow list, %s at %s is allowed: %s', (host, address, isAllowed) => {
  const policy = new Policy(['minio.internal', '10.1.0.0/16', '192.168.0.7', 'fd00::/8']);
  expect(policy.objection(host, address) === null).toBe(isAllowed);
});
