import { endedWith } from '@millrace/assembly';
import { Bus } from '@millrace/bus';
import { DiskStorage } from '@millrace/storage';
import { startNats, tempDir } from '@millrace/testing';
import { Flight } from './flight.ts';

let nats, bus;
beforeAll(async () => {
  nats = await startNats(tempDir());
  const options = { name: 'test', logMaxAgeMs: 3600_000, masterKey: 'key' };
  const openStorage = () => new DiskStorage(tempDir());
  bus = await Bus.connect({ ...options, nats: { urls: [nats.url] }, openStorage });
});
afterAll(async () => {
  await bus.close();
  await nats.program.stop();
});

/** The link raises a doubt after a reconnection, and in a cluster every few seconds. */
function doubtedFlight(open) {
  const plan = { bus, timeoutMs: 60_000, isPrefetch: false, keep: async () => {}, onRetired() {} };
  const flight = new Flight({ ...plan, open });
  bus.link.emit('doubt');
  return flight.next(() => true);
}

it('goes on after a doubt, and hears how its assembly ends', async () => {
  const open = async (id) => {
    await bus.log.append(id, []);
    await bus.log.append(id, [endedWith({ kind: 'completed' })]);
  };
  await expect(doubtedFlight(open)).rejects.toMatchObject({ code: 'FILE_SERVE_NO_RESULT' });
});

it('gives up after a doubt if NATS has nothing of its assembly', async () => {
  await expect(doubtedFlight(async () => {})).rejects.toMatchObject({
    code: 'CANNOT_ACCEPT_NEW_ASSEMBLIES',
  });
});
