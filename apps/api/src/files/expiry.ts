import { Chore, STORAGE } from '@millrace/service';
import { Settings } from '@millrace/settings';
import { FILES_AREA, MANIFESTS_AREA, type Storage } from '@millrace/storage';
import { Logger } from '@millrace/telemetry';
import { Inject, Injectable } from '@nestjs/common';
import { Histories } from '../assemblies/histories.ts';

/** Each takes several round trips, so one at a time would fall behind a busy server on S3. */
const FOLDERS_AT_ONCE = 32;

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
    const batch: string[] = [];
    const removeBatch = (): Promise<unknown> =>
      Promise.all(batch.splice(0).map((id) => this.removeIfOver(area, id, cutoff)));
    for await (const { name, modifiedAt } of this.storage.folders(area)) {
      stopping.throwIfAborted();
      if (modifiedAt <= cutoff && batch.push(name) === FOLDERS_AT_ONCE) await removeBatch();
    }
    await removeBatch();
  }

  private async removeIfOver(area: string, assemblyId: string, cutoff: number): Promise<void> {
    const history = await this.histories.find(assemblyId);
    if (history && (history.ended?.at ?? Infinity) > cutoff) return;
    await this.storage.removeFolder(area, assemblyId);
  }
}
