import { canSyncEveryWrite } from '@millrace/bus';

export interface NatsConfig {
  version: string;
  /** -1 for any free one. */
  port: number;
  user: string;
  password: string;
  storeDir: string;
}

/** The server's configuration format takes JSON. */
export function natsConfig({ version, port, user, password, storeDir }: NatsConfig): string {
  const config = {
    host: '127.0.0.1',
    port,
    // The default is 2 s, which a client that is loading its code on a busy machine can miss.
    authorization: { user, password, timeout: 60 },
    jetstream: {
      store_dir: storeDir,
      // Otherwise a power cut may lose two minutes of acknowledged writes. 2.9 refuses the option.
      ...(canSyncEveryWrite(version) && { sync_interval: 'always' }),
    },
  };
  return JSON.stringify(config, null, 2);
}
