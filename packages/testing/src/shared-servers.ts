// A start costs seconds of CPU, so the files of a run share these servers. Jest's main process
// starts each when a worker first asks for it.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { afterFile } from './after-file.ts';
import { connectS3, startSwift, type TestBucket } from './s3-server.ts';
import { startServer, type Program } from './server.ts';
import { tempDir } from './temp-dir.ts';

interface Started {
  program: Program;
  url: string;
  dataDir?: string;
}

const STARTERS = {
  millrace: () =>
    startServer(tempDir(), { MILLRACE_RATE_LIMIT: 0, MILLRACE_REGION: 'north' }, ['--dev']),
  s3: () => startSwift(),
} satisfies Record<string, () => Promise<Started>>;

type Name = keyof typeof STARTERS;

export interface SharedServer {
  url: string;
  dataDir: string;
  /** What it has printed so far. */
  output: string;
}

/** Answers the workers that are started from now on. Resolves to a function that stops it all. */
export async function hostSharedServers(): Promise<() => Promise<void>> {
  const starts: Partial<Record<Name, Promise<Started>>> = {};
  const host = createServer(({ url = '' }, response) => {
    const name = url.slice(1) as Name;
    response.setHeader('Connection', 'close');
    (starts[name] ??= STARTERS[name]()).then(
      ({ program, ...rest }) => response.end(JSON.stringify({ ...rest, output: program.output })),
      (error: unknown) => response.writeHead(500).end(String(error)),
    );
  });
  await once(host.listen(0, '127.0.0.1'), 'listening');
  process.env.TEST_SERVERS_URL = `http://127.0.0.1:${(host.address() as AddressInfo).port}`;
  return async () => {
    host.close();
    await Promise.allSettled(
      Object.values(starts).map(async (start) => (await start).program.stop()),
    );
  };
}

async function askFor<T>(name: Name): Promise<T> {
  const response = await fetch(`${process.env.TEST_SERVERS_URL ?? ''}/${name}`);
  if (!response.ok) throw new Error(await response.text());
  return (await response.json()) as T;
}

/**
 * `millrace serve --dev`, which other files use at the same time. A test that counts or lists things
 * makes a workspace of its own; one that needs a setting or a fault starts its own server.
 */
export function sharedServer(): Promise<SharedServer> {
  return askFor('millrace');
}

/** A new bucket with these objects, on the run's S3 server. */
export async function newBucket(
  objects?: Record<string, Uint8Array | string>,
): Promise<TestBucket> {
  const s3 = await connectS3((await askFor<{ url: string }>('s3')).url);
  afterFile(() => {
    s3.close();
  });
  return s3.bucket(objects);
}
