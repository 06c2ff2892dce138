import type { Bus } from '@millrace/bus';
import type { Settings } from '@millrace/settings';

interface Share {
  connecting: Promise<Bus>;
  users: number;
}

const shares = new WeakMap<Settings, Share>();

/** Services that start together use one connection, so that their messages leave in the same writes. */
export async function borrowBus(settings: Settings, connect: () => Promise<Bus>): Promise<Bus> {
  const share = shares.get(settings) ?? { connecting: connect(), users: 0 };
  shares.set(settings, share);
  share.users += 1;
  try {
    return await share.connecting;
  } catch (error) {
    shares.delete(settings);
    throw error;
  }
}

/** The last to return it closes it. */
export async function returnBus(settings: Settings): Promise<void> {
  const share = shares.get(settings);
  if (!share || --share.users > 0) return;
  shares.delete(settings);
  await (await share.connecting).close();
}
