import { AssemblyError } from '@millrace/assembly';
import { Chore } from '@millrace/service';
import { Logger } from '@millrace/telemetry';
import { Injectable } from '@nestjs/common';
import { TusLocker } from './tus-locker.ts';
import { TusStore } from './tus-store.ts';

/** Hands over uploads whose process died after the last byte, even if the client never asks again. */
@Injectable()
export class TusRecovery extends Chore {
  constructor(
    private readonly locker: TusLocker,
    private readonly store: TusStore,
    logger: Logger,
  ) {
    super('Recovering uploads', locker.leaseMs, logger);
  }

  protected async work(stopping: AbortSignal): Promise<void> {
    for (const tusId of await this.locker.abandoned()) {
      const lock = this.locker.newLock(tusId);
      await lock.lock(stopping, () => undefined);
      await this.store
        .getUpload(tusId)
        .catch((error: unknown) => {
          // Its assembly has ended meanwhile, or it was never created.
          if (!(error instanceof AssemblyError)) throw error;
        })
        .finally(() => lock.unlock());
    }
  }
}
