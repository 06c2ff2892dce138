import { Bus } from '@millrace/bus';
import { beforeScrape, metrics } from '@millrace/telemetry';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';

/** The api reports on every queue, since one whose workers are all gone matters most. */
@Injectable()
export class QueueGauges implements OnModuleDestroy {
  readonly onModuleDestroy = beforeScrape(() => this.refresh());
  private refreshing: Promise<void> | undefined;

  constructor(private readonly bus: Bus) {}

  private refresh(): Promise<void> {
    return (this.refreshing ??= this.measure().finally(() => (this.refreshing = undefined)));
  }

  private async measure(): Promise<void> {
    // No value is better than a stale one.
    metrics.queueDepth.reset();
    metrics.queueAge.reset();
    if (!this.bus.isConnected) return;
    for (const { depth, waitMs, ...labels } of await this.bus.backlogs()) {
      metrics.queueDepth.set(labels, depth);
      metrics.queueAge.set(labels, waitMs / 1000);
    }
  }
}
