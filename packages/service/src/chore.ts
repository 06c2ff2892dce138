import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from '@millrace/telemetry';
import type { OnApplicationBootstrap, OnModuleDestroy } from '@nestjs/common';

/** Work that runs at start and then at intervals. Replicas may do the same chore side by side. */
export abstract class Chore implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly stopping = new AbortController();

  constructor(
    private readonly name: string,
    private readonly pauseMs: number,
    private readonly logger: Logger,
  ) {}

  protected abstract work(stopping: AbortSignal): Promise<void>;

  onApplicationBootstrap(): void {
    void this.repeat(this.stopping.signal);
  }

  onModuleDestroy(): void {
    this.stopping.abort();
  }

  private async repeat(signal: AbortSignal): Promise<void> {
    do {
      await this.work(signal).catch((error: unknown) => {
        if (!signal.aborted)
          this.logger.warn(`${this.name} failed, and will be tried again`, { err: error });
      });
    } while (await sleep(this.pauseMs, true, { signal }).catch(() => false));
  }
}
