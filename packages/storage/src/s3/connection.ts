import { setTimeout as sleep } from 'node:timers/promises';
import type { S3Client } from '@aws-sdk/client-s3';
import { diagnose, type Diagnosis } from './fault.ts';
import { createS3Client, loadSdk, type S3Address, type Sdk } from './sdk.ts';

/** How long a socket may be silent. */
export const SILENCE_MS = 30_000;

const FIRST_PAUSE_MS = 50;
const LONGEST_PAUSE_MS = 2000;

export class StorageError extends Error {
  override readonly name = 'StorageError';

  constructor(readonly diagnosis: Diagnosis) {
    super(`The storage bucket can't be used: ${diagnosis.cause}.`);
  }
}

export function isMissing(error: unknown): boolean {
  if (!(error instanceof StorageError)) return false;
  return error.diagnosis.status === 404 && error.diagnosis.name !== 'NoSuchBucket';
}

/** One run of failures, and the pauses between them. */
export class Retries {
  private giveUpAt: number | undefined;
  private pauseMs = FIRST_PAUSE_MS;

  constructor(private readonly patienceMs: number) {}

  /** Resolves when it is time to try again, and throws if that is of no use. */
  async after(error: unknown): Promise<void> {
    if (error instanceof StorageError) throw error;
    const diagnosis = diagnose(error);
    this.giveUpAt ??= Date.now() + this.patienceMs;
    if (!diagnosis.isPassing || Date.now() >= this.giveUpAt) throw new StorageError(diagnosis);
    await sleep(this.pauseMs * (0.5 + Math.random() / 2));
    this.pauseMs = Math.min(LONGEST_PAUSE_MS, 2 * this.pauseMs);
  }
}

/** The operator chose this server, so its requests don't pass the guard on outbound connections. */
export class Connection {
  private opening: Promise<[S3Client, Sdk]> | undefined;

  constructor(
    private readonly address: S3Address,
    readonly patienceMs: number,
  ) {}

  /** Repeats `request` through passing faults, unless `signal` has been aborted. */
  async send<T>(
    request: (client: S3Client, sdk: Sdk) => Promise<T>,
    signal?: AbortSignal,
  ): Promise<T> {
    const [client, sdk] = await (this.opening ??= this.open());
    for (const retries = new Retries(this.patienceMs); ;) {
      signal?.throwIfAborted();
      try {
        return await request(client, sdk);
      } catch (error) {
        await retries.after(error);
      }
    }
  }

  private async open(): Promise<[S3Client, Sdk]> {
    const sdk = await loadSdk();
    // A slow download holds its socket for long, and no other request may wait for that.
    const agent = { keepAlive: true, maxSockets: Infinity };
    const requestHandler = {
      httpAgent: agent,
      httpsAgent: agent,
      connectionTimeout: 5000,
      socketTimeout: SILENCE_MS,
    };
    // The SDK's own retries draw on a quota, which an outage uses up at once.
    return [createS3Client(sdk, this.address, { requestHandler, maxAttempts: 1 }), sdk];
  }
}
