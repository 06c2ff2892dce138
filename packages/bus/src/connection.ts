import { readFile } from 'node:fs/promises';
import { isIP } from 'node:net';
import { checkServerIdentity, type ConnectionOptions as TlsOptions } from 'node:tls';
import { messageOf } from '@millrace/assembly';
import {
  connect,
  credsAuthenticator,
  type NatsConnection,
  type NodeConnectionOptions,
} from '@nats-io/transport-node';

export interface NatsAccess {
  /** Servers of one cluster. The first that holds `user:password@` or `token@` speaks for all. */
  urls: readonly string[];
  token?: string;
  credsFile?: string;
  caFile?: string;
  certFile?: string;
  keyFile?: string;
}

/** A server that hangs with its socket open is left after three of these. */
const PING_MS = 3000;

/** Once connected, the client reconnects for ever, to any server of the cluster. */
export async function connectTo(access: NatsAccess, name: string): Promise<NatsConnection> {
  const urls = access.urls.map((url) => new URL(url));
  const servers = urls.map(({ host }) => host);
  const { caFile, certFile, keyFile } = access;
  const needsTls = caFile ?? certFile ?? urls.some(({ protocol }) => protocol === 'tls:');
  const tls = { caFile, certFile, keyFile, checkServerIdentity: identityCheckFor(urls) };
  try {
    return await connect({
      servers,
      name,
      ...(await credentialsOf(access, urls)),
      ...(needsTls && { tls }),
      // For each server's greeting, before the next is tried.
      ...(servers.length > 1 && { timeout: 2 * PING_MS }),
      pingInterval: PING_MS,
      maxReconnectAttempts: -1,
      reconnectTimeWait: 250,
      // Without this, every request pays for a stack trace that it hardly ever needs.
      noAsyncTraces: true,
    });
  } catch (error) {
    const message = `Could not connect to NATS at ${servers.join(', ')}: ${messageOf(error)}`;
    throw new Error(message, { cause: error });
  }
}

async function credentialsOf(
  { credsFile, token }: NatsAccess,
  urls: readonly URL[],
): Promise<NodeConnectionOptions> {
  if (credsFile) return { authenticator: credsAuthenticator(await readFile(credsFile)) };
  if (token) return { token };
  const url = urls.find(({ username }) => username);
  if (!url) return {};
  const [user, pass] = [decodeURIComponent(url.username), decodeURIComponent(url.password)];
  return pass ? { user, pass } : { token: user };
}

/** For a server that is named by its address, the client would ask for a certificate of "localhost". */
function identityCheckFor(urls: readonly URL[]): TlsOptions['checkServerIdentity'] {
  const hosts = urls.map(({ hostname }) => hostname.replace(/^\[|\]$/g, ''));
  const unnamed = hosts.filter((host) => isIP(host) || host === 'localhost');
  return (name, certificate) => {
    const names = name === 'localhost' && unnamed.length > 0 ? unnamed : [name];
    const failures = names.map((each) => checkServerIdentity(each, certificate));
    return failures.includes(undefined) ? undefined : failures[0];
  };
}

export async function isReachable(url: string): Promise<boolean> {
  const connection = await connectTo({ urls: [url] }, 'probe').catch(() => undefined);
  await connection?.close();
  return connection !== undefined;
}

/** Whether a NATS server of this version, such as `2.9.10`, has the `sync_interval` option. */
export function canSyncEveryWrite(version: string): boolean {
  const [major = 0, minor = 0] = version.split('.').map((part) => parseInt(part, 10));
  return major > 2 || (major === 2 && minor >= 10);
}
