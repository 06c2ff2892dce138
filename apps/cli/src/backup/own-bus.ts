import { Bus, type BusOptions } from '@millrace/bus';
import { masterKeyOf } from '@millrace/service';
import type { Settings } from '@millrace/settings';
import { DiskStorage } from '@millrace/storage';
import { Logger } from '@millrace/telemetry';
import { runningNatsUrl, startNatsServer } from '../stack/nats-server.ts';

/** The NATS that the settings name, or else the data folder's, which is started if need be. */
export async function withOwnBus<T>(settings: Settings, use: (bus: Bus) => Promise<T>): Promise<T> {
  const through = async (nats: BusOptions['nats']): Promise<T> => {
    const bus = await Bus.connect({
      nats,
      name: 'millrace-cli',
      masterKey: await masterKeyOf(settings),
      // Tables keep nothing there.
      openStorage: () => new DiskStorage(settings.storageDir),
    });
    return use(bus).finally(() => bus.close());
  };
  if (settings.nats) return through(settings.nats);
  const url = await runningNatsUrl(settings.dataDir);
  if (url) return through({ urls: [url] });
  const server = await startNatsServer(settings.dataDir, new Logger('cli', 'error'));
  return through({ urls: [server.url] }).finally(() => server.stop());
}
