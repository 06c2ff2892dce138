import { Settings } from './settings.ts';

it('has the documented defaults, also for variables that are set to nothing', () => {
  expect(new Settings({ MILLRACE_PORT: '' })).toMatchObject({
    host: '127.0.0.1',
    port: 3000,
    workspace: 'default',
    dataDir: `${process.cwd()}/.millrace`,
    fileRetentionMs: 24 * 3600 * 1000,
  });
});

it('drops the slash at the end of the public URL', () => {
  expect(new Settings({ MILLRACE_PUBLIC_URL: 'https://x.test/a/' }).publicUrl).toBe(
    'https://x.test/a',
  );
});

it('names every variable at fault, and repeats no value that may be a secret', () => {
  const environment = { MILLRACE_PORT: 'eighty', MILLRACE_NATS_URL: 'http://me:hunter2@x' };
  expect(() => new Settings(environment)).toThrow(
    new Error(
      'MILLRACE_PORT: expected a whole number from 0 to 65535, got "eighty"\n' +
        'MILLRACE_NATS_URL: expected a URL such as nats://user:password@host:4222, or several separated by commas',
    ),
  );
});

const S3 = {
  MILLRACE_STORAGE_URL: 's3://files/a/b/',
  MILLRACE_S3_KEY: 'k',
  MILLRACE_S3_SECRET: 's',
};

it('reads a bucket, which is named in the path of any endpoint but the default', () => {
  expect(new Settings(S3).bucket).toMatchObject({
    bucket: 'files',
    prefix: 'a/b/',
    isPathStyle: false,
  });
  const own = { ...S3, MILLRACE_STORAGE_URL: 's3://files', MILLRACE_S3_ENDPOINT: 'http://s3.test' };
  expect(new Settings(own).bucket).toMatchObject({ prefix: '', isPathStyle: true });
  expect(new Settings({ ...own, MILLRACE_S3_PATH_STYLE: 'false' }).bucket.isPathStyle).toBe(false);
});

it.each([
  [{ ...S3, MILLRACE_S3_SECRET: '' }, 'MILLRACE_S3_SECRET: expected a value'],
  [
    { ...S3, MILLRACE_STORAGE_URL: 's3://k:s@files' },
    'expected file:///path or s3://bucket/prefix',
  ],
  [{ MILLRACE_NATS_REPLICAS: '3' }, 'MILLRACE_NATS_URL: expected a value. MILLRACE_NATS_REPLICAS'],
  [
    { MILLRACE_NATS_URL: 'tls://a', MILLRACE_NATS_CERT_FILE: 'c' },
    'MILLRACE_NATS_KEY_FILE: expected',
  ],
])('refuses %j', (environment, message) => {
  expect(() => new Settings(environment)).toThrow(message);
});
