import { existsSync } from 'node:fs';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { configuredKey } from '@millrace/accounts';
import { randomId } from '@millrace/assembly';
import type { Settings } from '@millrace/settings';
import { UsageError } from '../exit.ts';
import { announcedUrl } from '../stack/announcement.ts';
import { onPrivatePort, privateEnvironment } from '../stack/environment.ts';
import type { ServiceName } from '../stack/services.ts';
import { ApiClient } from './api-client.ts';

/** Where a command sends its requests. */
export interface Server {
  client: ApiClient;
  close(): Promise<void>;
}

/**
 * A whole stack in a temporary folder, with only the services that are needed. It serves nobody else,
 * so its robots run in this process, which saves loading the libraries twice.
 */
export async function privateServer(services: readonly ServiceName[]): Promise<Server> {
  const { startStack } = await import('../stack/stack.ts');
  const dataDir = await mkdtemp(join(tmpdir(), 'millrace-run-'));
  const cleanUp = (): Promise<void> => rm(dataDir, { recursive: true, force: true });
  const [key, secret] = [randomId(), randomId()];
  const environment = {
    ...privateEnvironment(process.env, dataDir),
    MILLRACE_AUTH_KEY: key,
    MILLRACE_AUTH_SECRET: secret,
  };
  try {
    const stack = await startStack(environment, { here: ['api', 'planner', ...new Set(services)] });
    const client = new ApiClient(stack.url as string, { key, secret });
    return { client, close: () => stack.stop().finally(cleanUp) };
  } catch (error) {
    await cleanUp();
    throw error;
  }
}

/** For a server on this machine, the key that `serve` keeps in the data folder will do. */
export async function remoteServer(
  endpoint: string,
  settings: Settings,
  isLocal = ['127.0.0.1', 'localhost', '[::1]'].includes(new URL(endpoint).hostname),
): Promise<Server> {
  const kept = async (name: string): Promise<string | undefined> => {
    if (!isLocal || settings.authKey) return undefined;
    return (await readFile(join(settings.dataDir, name), 'utf8').catch(() => undefined))?.trim();
  };
  const key = settings.authKey ?? (await kept('auth-key'));
  if (!key) throw new UsageError(`Set MILLRACE_AUTH_KEY to the key of the server at ${endpoint}.`);
  const secret = settings.authSecret ?? (await kept('auth-secret'));
  return { client: new ApiClient(endpoint, { key, secret }), close: () => Promise.resolve() };
}

/** The server that runs on the data folder, or else an api that is started on it for the moment. */
export async function ownServer(settings: Settings): Promise<Server> {
  const { dataDir, nats, publicUrl, host, port } = settings;
  if (nats) return remoteServer(publicUrl ?? `http://${host}:${port}`, settings);
  if (!existsSync(dataDir)) {
    throw new UsageError(
      `${dataDir} does not exist. Start Millrace once, or set MILLRACE_DATA_DIR.`,
    );
  }
  const url = await announcedUrl(dataDir);
  if (url) return remoteServer(url, settings, true);
  const { startStack } = await import('../stack/stack.ts');
  const stack = await startStack(onPrivatePort(process.env), { here: ['api'] });
  return {
    client: new ApiClient(stack.url as string, await configuredKey(settings)),
    close: () => stack.stop(),
  };
}
