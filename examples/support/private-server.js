import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

const CLI = fileURLToPath(new URL('../../apps/cli/bin/millrace.js', import.meta.url));

/** Starts a Millrace of the example's own, in a temporary folder. Each ends with the other. */
export function startPrivateServer() {
  const [key, secret] = [randomBytes(16).toString('hex'), randomBytes(32).toString('hex')];
  const dataDir = mkdtempSync(join(tmpdir(), 'millrace-example-'));
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('MILLRACE_'));
  const env = {
    ...Object.fromEntries(inherited),
    MILLRACE_DATA_DIR: dataDir,
    MILLRACE_PORT: '0',
    MILLRACE_AUTH_KEY: key,
    MILLRACE_AUTH_SECRET: secret,
    MILLRACE_LOG_LEVEL: 'warn',
  };
  console.log('Starting a private Millrace...');
  const server = spawn(process.execPath, [CLI, 'serve', '--dev'], {
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });

  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => server.kill());
  server.on('exit', (status) => process.exit(status ?? 0));
  process.on('exit', () => {
    server.kill();
    rmSync(dataDir, { recursive: true, force: true, maxRetries: 3 });
  });

  return new Promise((resolve) => {
    createInterface(server.stdout).on('line', (line) => {
      const [, url] = /^ +URL +(\S+)/.exec(line) ?? [];
      if (url) resolve({ url, key, secret, workspace: 'default' });
    });
  });
}
