import { checkParams, s3Store } from '@millrace/assembly';
import fc from 'fast-check';
import { addressOf } from './address.ts';

const ACCESS = {
  bucket: 'media',
  space: 'media',
  key: 'k',
  secret: 's',
  app_key_id: '004a',
  app_key: 's',
};
const address = (vendor, given) =>
  addressOf(vendor, { ...ACCESS, ...given }, 'S3_STORE_VALIDATION');

// prettier-ignore
it.each([
  ['s3', {}, 'https://s3.amazonaws.com', 'us-east-1', 'https://media.s3.amazonaws.com/'],
  ['s3', { bucket_region: 'eu-west-2' }, 'https://s3.eu-west-2.amazonaws.com', 'eu-west-2', 'https://media.s3.eu-west-2.amazonaws.com/'],
  ['s3', { bucket_region: 'cn-north-1' }, 'https://s3.cn-north-1.amazonaws.com.cn', 'cn-north-1', 'https://media.s3.cn-north-1.amazonaws.com.cn/'],
  ['s3', { host: 's3-us-gov-west-1.amazonaws.com' }, 'https://s3-us-gov-west-1.amazonaws.com', 'us-gov-west-1', 'https://media.s3-us-gov-west-1.amazonaws.com/'],
  ['s3', { bucket: 'a.example' }, 'https://s3.amazonaws.com', 'us-east-1', 'https://s3.amazonaws.com/a.example/'],
  ['s3', { host: 'files.example' }, 'http://files.example', 'us-east-1', 'http://media.files.example/'],
  ['s3', { host: 's3://files.example/', no_vhost: true }, 'https://files.example', 'us-east-1', 'https://files.example/media/'],
  ['s3', { host: 'localhost:9000' }, 'http://localhost:9000', 'us-east-1', 'http://localhost:9000/media/'],
  ['minio', { host: 'minio.example:9000' }, 'https://minio.example:9000', 'us-east-1', 'https://minio.example:9000/media/'],
  ['cloudflare', { host: 'https://a1.r2.cloudflarestorage.com/media' }, 'https://a1.r2.cloudflarestorage.com', 'auto', 'https://a1.r2.cloudflarestorage.com/media/'],
  ['digitalocean', { region: 'fra1' }, 'https://fra1.digitaloceanspaces.com', 'fra1', 'https://media.fra1.digitaloceanspaces.com/'],
  ['wasabi', {}, 'https://s3.us-east-1.wasabisys.com', 'us-east-1', 'https://s3.us-east-1.wasabisys.com/media/'],
  ['wasabi', { host: 's3.eu-central-2.wasabisys.com' }, 'https://s3.eu-central-2.wasabisys.com', 'eu-central-2', 'https://s3.eu-central-2.wasabisys.com/media/'],
  ['backblaze', {}, 'https://s3.us-west-004.backblazeb2.com', 'us-west-004', 'https://media.s3.us-west-004.backblazeb2.com/'],
  ['tigris', {}, 'https://t3.storage.dev', 'auto', 'https://media.t3.storage.dev/'],
  ['supabase', { host: 'p.supabase.co' }, 'https://p.supabase.co/storage/v1/s3', 'us-east-1', 'https://p.supabase.co/storage/v1/object/public/media/'],
  ['supabase', { host: 'https://p.supabase.co/storage/v1/s3/', bucket_region: 'eu-west-1' }, 'https://p.supabase.co/storage/v1/s3', 'eu-west-1', 'https://p.supabase.co/storage/v1/object/public/media/'],
])('finds %s with %j', (vendor, given, endpoint, region, urlPrefix) => {
  expect(address(vendor, given)).toMatchObject({ endpoint, region, urlPrefix });
});

it.each([
  ['s3', { secret: undefined }, /^secret: expected a value/],
  ['s3', { bucket: undefined }, /^bucket: /],
  ['s3', { host: 'ftp://files.example' }, /^host: /],
  ['s3', { host: 'https://me:pass@files.example' }, /^host: /],
  ['minio', {}, /^host: /],
  ['digitalocean', {}, /^region: /],
  ['backblaze', { app_key_id: '999a' }, /^bucket_region: /],
])('says what %s lacks with %j', (vendor, given, message) => {
  expect(() => address(vendor, given)).toThrow(message);
});

it("admits no bucket or region that would change the host's domain", () => {
  const word = fc.string({
    unit: fc.constantFrom(...'aaabbb1.-/@:#?\\'),
    minLength: 1,
    maxLength: 5,
  });
  const staysHome = fc.property(word, word, (bucket, region) => {
    const { value } = checkParams(s3Store, { bucket, bucket_region: region });
    fc.pre(value !== undefined);
    const { endpoint, urlPrefix } = address('s3', value);
    for (const url of [endpoint, urlPrefix]) expect(new URL(url).host).toMatch(/\.amazonaws\.com$/);
  });
  fc.assert(staysHome, { seed: 1, numRuns: 200 });
});
