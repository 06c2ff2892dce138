import { messageOf } from '@millrace/assembly';
import { connect, type NatsConnection } from '@nats-io/transport-node';

/** `url` may hold `user:password@` or `token@`. Once connected, the client reconnects for ever. */
export async function connectTo(url: string, name: string): Promise<NatsConnection> {
  const { protocol, host, username, password } = new URL(url);
  const [user, pass] = [decodeURIComponent(username), decodeURIComponent(password)];
  try {
    return await connect({
      servers: host,
      name,
      ...(pass ? { user, pass } : user && { token: user }),
      ...(protocol === 'tls:' && { tls: {} }),
      maxReconnectAttempts: -1,
      reconnectTimeWait: 250,
      // Without this, every request pays for a stack trace that it hardly ever needs.
      noAsyncTraces: true,
    });
  } catch (error) {
    throw new Error(`Could not connect to NATS at ${host}: ${messageOf(error)}`, { cause: error });
  }
}

export async function isReachable(url: string): Promise<boolean> {
  const connection = await connectTo(url, 'probe').catch(() => undefined);
  await connection?.close();
  return connection !== undefined;
}

/** Whether a NATS server of this version, such as `2.9.10`, has the `sync_interval` option. */
export function canSyncEveryWrite(version: string): boolean {
  const [major = 0, minor = 0] = version.split('.').map((part) => parseInt(part, 10));
  return major > 2 || (major === 2 && minor >= 10);
}
