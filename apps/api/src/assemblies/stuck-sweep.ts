import { isFinal, type History } from '@millrace/assembly';
import { Bus } from '@millrace/bus';
import { Chore } from '@millrace/service';
import { Settings } from '@millrace/settings';
import { Logger } from '@millrace/telemetry';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Histories } from './histories.ts';

/** Holds the place in the index before which every assembly has ended. */
const SWEEPS = { name: 'sweeps', schema: z.number() };
const CHECKPOINT = 'stuck';

/**
 * A planner ends an assembly at its deadline. This ends those that are still open well after it, as
 * when no planner runs or NATS has lost the message that would have woken one.
 */
@Injectable()
export class StuckSweep extends Chore {
  private readonly open = new Map<string, { seq: number; createdAt: number }>();
  private readonly graceMs: number;
  private seq: number | undefined;

  constructor(
    private readonly bus: Bus,
    private readonly histories: Histories,
    settings: Settings,
    logger: Logger,
  ) {
    super('Ending stuck assemblies', settings.sweepPauseMs, logger);
    this.graceMs = settings.sweepPauseMs;
  }

  protected async work(stopping: AbortSignal): Promise<void> {
    const table = await this.bus.table(SWEEPS);
    const from = this.seq ?? (await table.get(CHECKPOINT)).row ?? 0;
    this.seq = await this.bus.index.readAfter(from, ({ id, state, createdAt }, seq) => {
      if (isFinal(state)) this.open.delete(id);
      else if (!this.open.has(id)) this.open.set(id, { seq, createdAt });
    });
    const cutoff = Date.now() - this.graceMs;
    for (const [id, { createdAt }] of this.open) {
      stopping.throwIfAborted();
      if (createdAt < cutoff && (await this.settle(id, cutoff))) this.open.delete(id);
    }
    const [oldest] = this.open.values();
    await table.put(CHECKPOINT, oldest ? oldest.seq - 1 : this.seq);
  }

  /** False if it still has time. */
  private async settle(id: string, cutoff: number): Promise<boolean> {
    const history = await this.histories.find(id);
    if (!history || history.ended) return true;
    if (deadlineOf(history) > cutoff) return false;
    const message = 'The assembly was still open long after its deadline.';
    await this.histories.end(id, {
      kind: 'failed',
      failure: { code: 'ASSEMBLY_EXPIRED', message },
    });
    return true;
  }
}

function deadlineOf({ opened, started, uploadedAt }: History): number {
  return started && uploadedAt ? uploadedAt + started.timeoutMs : (opened?.uploadDeadline ?? 0);
}
