import { spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { isReachable } from '@millrace/bus';
import { findCommand } from '@millrace/media/programs';
import { keptSecret } from '@millrace/secrets';
import type { Logger } from '@millrace/telemetry';
import { UsageError } from '../exit.ts';
import { versionOf } from '../system/version.ts';
import { natsConfig } from './nats-config.ts';
import { Supervisor, type Launch } from './supervisor.ts';

export interface NatsServer {
  url: string;
  stop(): Promise<void>;
}

const USER = 'millrace';
const ANY_PORT = -1;
/** How long the server of a stack that was just killed may take to go. */
const PREDECESSOR_WAIT_MS = 3000;

/**
 * Becomes the server, and leaves a subshell that ends it when our end of stdin closes. The kernel
 * closes that however we die, so the server doesn't outlive even a SIGKILL.
 */
const TETHER = 'exec 3<&0; (read -r _ <&3; kill $$) >/dev/null 2>&1 & exec "$@"';

/** Runs the system's nats-server on loopback, with a password, on the data in `dataDir`. */
export async function startNatsServer(dataDir: string, logger: Logger): Promise<NatsServer> {
  const binary = findCommand('nats-server');
  if (!binary) {
    throw new Error(
      'nats-server is missing. Run `millrace doctor --install`, or set MILLRACE_NATS_URL.',
    );
  }
  const storeDir = join(dataDir, 'nats');
  const [urlFile, configFile] = [join(storeDir, 'url'), join(storeDir, 'server.conf')];
  const [password, version, lastUrl] = await Promise.all([
    keptSecret(join(storeDir, 'password'), 24),
    versionOf(binary, ['--version']),
    readFile(urlFile, 'utf8').catch(() => ''),
  ]);
  if (URL.canParse(lastUrl)) await waitForPredecessor(lastUrl, dataDir, urlFile);

  // The same port as before, so that services started apart find the server again.
  let port = URL.canParse(lastUrl) ? Number(new URL(lastUrl).port) : ANY_PORT;
  const launch = (): Launch => {
    const config = natsConfig({ version, port, user: USER, password, storeDir });
    writeFileSync(configFile, config, { mode: 0o600 });
    return launchServer(binary, configFile, logger, (bound) => (port = bound));
  };
  const start = (): Promise<Supervisor> => Supervisor.start('nats-server', launch, logger);
  const supervisor = await start().catch((error: unknown) => {
    if (port === ANY_PORT) throw error;
    port = ANY_PORT;
    return start();
  });
  const url = `nats://${USER}:${password}@127.0.0.1:${port}`;
  await writeFile(urlFile, url, { mode: 0o600 });
  return { url, stop: () => supervisor.stop() };
}

/** Undefined unless the data folder's server is running. */
export async function runningNatsUrl(dataDir: string): Promise<string | undefined> {
  const url = await readFile(join(dataDir, 'nats', 'url'), 'utf8').catch(() => '');
  return URL.canParse(url) && (await isReachable(url)) ? url : undefined;
}

/** Two servers on one store would corrupt it. */
async function waitForPredecessor(url: string, dataDir: string, urlFile: string): Promise<void> {
  const giveUpAt = Date.now() + PREDECESSOR_WAIT_MS;
  while (await isReachable(url)) {
    if (Date.now() > giveUpAt) {
      throw new UsageError(
        `Another Millrace is running on ${dataDir}. Stop it, or set MILLRACE_DATA_DIR to another ` +
          `folder, or add to it with MILLRACE_NATS_URL=$(cat ${urlFile}).`,
      );
    }
    await sleep(100);
  }
}

function launchServer(
  binary: string,
  configFile: string,
  logger: Logger,
  onPort: (port: number) => void,
): Launch {
  // Detached, so that Ctrl-C reaches us alone and the server is the last to stop.
  const child = spawn('sh', ['-c', TETHER, 'sh', binary, '--config', configFile], {
    stdio: ['pipe', 'ignore', 'pipe'],
    detached: true,
  });
  const ready = new Promise<void>((resolve, reject) => {
    let lastLine = '';
    createInterface(child.stderr).on('line', (line) => {
      lastLine = line;
      const port = /Listening for client connections on .*:(\d+)/.exec(line)?.[1];
      if (port) onPort(Number(port));
      if (line.includes('Server is ready')) resolve();
      if (line.includes('[ERR]')) logger.warn(line);
    });
    child.once('error', reject).once('close', () => {
      reject(new Error(`nats-server did not start: ${lastLine}`));
    });
  });
  return { child, ready };
}
