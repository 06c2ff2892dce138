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
        'MILLRACE_NATS_URL: expected a URL such as nats://user:password@host:4222',
    ),
  );
});
