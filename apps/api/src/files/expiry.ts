import { Chore, STORAGE } from '@millrace/service';
import { Settings } from '@millrace/settings';
import { FILES_AREA, MANIFESTS_AREA, type Storage } from '@millrace/storage';
import { Logger } from '@millrace/telemetry';
import { Inject, Injectable } from '@nestjs/common';
import { Histories } from '../assemblies/histories.ts';

/**
 * Removes what has expired. It goes by what storage holds, not by the logs, so it also finds the
 * files of a process that died before it could name them.
 */
@Injectable()
export class Expiry extends Chore {
  constructor(
    @Inject(STORAGE) private readonly storage: Storage,
    private readonly histories: Histories,
    private readonly settings: Settings,
    logger: Logger,
  ) {
    super(
      'Removing expired files',
      Math.min(settings.sweepPauseMs, settings.fileRetentionMs / 2),
      logger,
    );
  }

  protected async work(stopping: AbortSignal): Promise<void> {
    await this.sweep(FILES_AREA, this.settings.fileRetentionMs, stopping);
    await this.sweep(MANIFESTS_AREA, this.settings.statusRetentionMs, stopping);
  }

  private async sweep(area: string, retentionMs: number, stopping: AbortSignal): Promise<void> {
    const cutoff = Date.now() - retentionMs;
    for await (const { name, modifiedAt } of this.storage.folders(area)) {
      stopping.throwIfAborted();
      if (modifiedAt > cutoff) continue;
      const history = await this.histories.find(name);
      if (history && (history.ended?.at ?? Infinity) > cutoff) continue;
      await this.storage.removeFolder(area, name);
    }
  }
}
