import { spawn, type ChildProcess } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { fileURLToPath } from 'node:url';

export const REPOSITORY = fileURLToPath(new URL('../../../', import.meta.url));
export const CLI = `${REPOSITORY}apps/cli/bin/millrace.js`;
export const CREDENTIALS = { key: 'test-key', secret: 'test-secret' };

export type Variables = Record<string, string | number | undefined>;

/**
 * The machine's environment, less whatever would point a test at someone's real servers, and less
 * its own certificates, which Node would take a tenth of a second to read at every start.
 */
export function cleanEnvironment(variables: Variables = {}): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(
    ([name]) =>
      !/^(MILLRACE|OTEL|TRANSLOADIT|AWS)_|^NODE_(OPTIONS|EXTRA_CA_CERTS)$|_PROXY$/i.test(name),
  );
  const given = Object.entries(variables).filter(([, value]) => value !== undefined);
  return Object.fromEntries([
    ...inherited,
    ...given.map(([name, value]) => [name, String(value)]),
  ]) as NodeJS.ProcessEnv;
}

const portsGiven = new Set<number>();

/** From below the range that the system hands out, so that nothing takes it before it is used. */
export async function freePort(): Promise<number> {
  const port = randomInt(10_000, 30_000);
  if (portsGiven.has(port)) return freePort();
  portsGiven.add(port);
  const server = createServer().listen(port, '127.0.0.1');
  try {
    await once(server, 'listening');
  } catch {
    return freePort();
  }
  await once(server.close(), 'close');
  return port;
}

/** A child process whose output is kept. */
export class Program {
  output = '';
  readonly child: ChildProcess;
  readonly exited: Promise<unknown>;

  constructor(command: string, args: readonly string[], variables: Variables = {}) {
    const env = cleanEnvironment(variables);
    // Set for a test run, and so not in a benchmark.
    const flags = (command === process.execPath && process.env.TEST_NODE_FLAGS?.split(' ')) || [];
    this.child = spawn(command, [...flags, ...args], {
      env,
      cwd: REPOSITORY,
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    this.exited = once(this.child, 'exit');
    for (const stream of [this.child.stdout, this.child.stderr]) {
      stream?.setEncoding('utf8').on('data', (text: string) => (this.output += text));
    }
  }

  /** Resolves once the output matches; rejects, with the output, if the program ends first. */
  prints(pattern: RegExp): Promise<RegExpExecArray> {
    return new Promise((resolve, reject) => {
      const look = (): void => {
        const match = pattern.exec(this.output);
        if (match) resolve(match);
      };
      for (const stream of [this.child.stdout, this.child.stderr]) stream?.on('data', look);
      this.child.once('close', () => {
        reject(
          new Error(`The program ended before it printed ${String(pattern)}:\n${this.output}`),
        );
      });
      look();
    });
  }

  async stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<void> {
    this.child.kill(signal);
    await this.exited;
  }
}

export function serverVariables(dataDir: string): Variables {
  return {
    MILLRACE_DATA_DIR: dataDir,
    MILLRACE_PORT: 0,
    MILLRACE_AUTH_KEY: CREDENTIALS.key,
    MILLRACE_AUTH_SECRET: CREDENTIALS.secret,
  };
}

export interface Server {
  program: Program;
  /** Empty where the api is not among its services. */
  url: string;
  dataDir: string;
}

/** `millrace serve` on a free loopback port. */
export async function startServer(
  dataDir: string,
  variables: Variables = {},
  args: readonly string[] = [],
): Promise<Server> {
  const all = { ...serverVariables(dataDir), ...variables };
  const program = new Program(process.execPath, [CLI, 'serve', ...args], all);
  const [, url = ''] = await program.prints(/Millrace is running.*\n(?:\n +URL +(\S+))?/);
  return { program, url, dataDir };
}

/** Debian installs nats-server outside an ordinary user's PATH. */
export const PATH_WITH_NATS = `${process.env.PATH ?? ''}:/usr/sbin`;

/** A plain nats-server with JetStream, as a user who brings their own would run it. */
export async function startNats(
  storeDir: string,
  port = -1,
  more: readonly string[] = [],
): Promise<{ program: Program; url: string }> {
  const args = [
    '--jetstream',
    '--store_dir',
    storeDir,
    '--addr',
    '127.0.0.1',
    '--port',
    String(port),
    ...more,
  ];
  const program = new Program('nats-server', args, { PATH: PATH_WITH_NATS });
  const [, address = ''] = await program.prints(/client connections on (\S+)[^]*Server is ready/);
  return { program, url: `nats://${address}` };
}
