import { readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { Settings } from '@millrace/settings';
import { Logger } from '@millrace/telemetry';
import { Injectable } from '@nestjs/common';
import { Chore } from './chore.ts';

/** Removes what crashed processes left. Others may share the folder, so only what is past any deadline goes. */
@Injectable()
export class ScratchSweep extends Chore {
  constructor(
    private readonly settings: Settings,
    logger: Logger,
  ) {
    super('Removing old scratch folders', settings.sweepPauseMs, logger);
  }

  protected async work(): Promise<void> {
    const { scratchDir, jobTimeoutMs } = this.settings;
    for (const name of await readdir(scratchDir).catch(() => [])) {
      const path = join(scratchDir, name);
      const stats = await stat(path).catch(() => undefined);
      if (!stats || stats.mtimeMs > Date.now() - jobTimeoutMs) continue;
      await rm(path, { recursive: true, force: true, maxRetries: 3 });
    }
  }
}
