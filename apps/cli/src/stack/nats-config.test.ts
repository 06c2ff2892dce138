import { natsConfig } from './nats-config.ts';

it.each([
  ['2.9.10', undefined],
  ['2.10.0', 'always'],
  ['2.14.1', 'always'],
  ['3.0.0', 'always'],
])('asks nats-server %s for the sync_interval %s', (version, interval) => {
  const config = JSON.parse(
    natsConfig({ version, port: -1, user: 'u', password: 'p', storeDir: '/s' }),
  );
  expect(config.jetstream.sync_interval).toBe(interval);
});
