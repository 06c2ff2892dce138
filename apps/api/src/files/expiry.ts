import { STORAGE } from '@millrace/service';
import { Settings } from '@millrace/settings';
import { FILES_AREA, MANIFESTS_AREA, type Storage } from '@millrace/storage';
import { Logger } from '@millrace/telemetry';
import {
  Inject,
  Injectable,
  type OnApplicationBootstrap,
  type OnModuleDestroy,
} from '@nestjs/common';
import { Histories } from '../assemblies/histories.ts';

const LONGEST_PAUSE_MS = 15 * 60_000;

/**
 * Removes what has expired. It goes by what storage holds, not by the logs, so it also finds the
 * files of a process that died before it could name them. Replicas may sweep side by side.
 */
@Injectable()
export class Expiry implements OnApplicationBootstrap, OnModuleDestroy {
  private timer: NodeJS.Timeout | undefined;
  private isStopped = false;

  constructor(
    @Inject(STORAGE) private readonly storage: Storage,
    private readonly histories: Histories,
    private readonly settings: Settings,
    private readonly logger: Logger,
  ) {}

  onApplicationBootstrap(): void {
    void this.sweep();
  }

  onModuleDestroy(): void {
    this.isStopped = true;
    clearTimeout(this.timer);
  }

  private async sweep(): Promise<void> {
    const { fileRetentionMs, statusRetentionMs } = this.settings;
    try {
      await this.sweepArea(FILES_AREA, fileRetentionMs);
      await this.sweepArea(MANIFESTS_AREA, statusRetentionMs);
    } catch (error) {
      if (!this.isStopped) this.logger.warn('Expired files could not be removed', { err: error });
    }
    if (this.isStopped) return;
    const pauseMs = Math.min(LONGEST_PAUSE_MS, fileRetentionMs / 2);
    this.timer = setTimeout(() => void this.sweep(), pauseMs);
  }

  private async sweepArea(area: string, retentionMs: number): Promise<void> {
    const cutoff = Date.now() - retentionMs;
    for await (const { name, modifiedAt } of this.storage.folders(area)) {
      if (this.isStopped) return;
      if (modifiedAt > cutoff) continue;
      const history = await this.histories.find(name);
      if (history && (history.ended?.at ?? Infinity) > cutoff) continue;
      await this.storage.removeFolder(area, name);
    }
  }
}
