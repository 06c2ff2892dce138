import { setTimeout as sleep } from 'node:timers/promises';
import { Bus, type Table } from '@millrace/bus';
import { Settings } from '@millrace/settings';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { ERRORS, type Lock, type Locker, type RequestRelease } from '@tus/server';
import { z } from 'zod';

const POLL_MS = 50;
/** In leases. A dead holder's lock is free after one. */
const PATIENCE = 3;

/**
 * Locks that span processes. A row says when its holder last renewed it, and is gone once released,
 * so an old row marks an upload whose process died at work on it.
 */
@Injectable()
export class TusLocker implements Locker, OnModuleInit {
  private table!: Table<number>;
  readonly leaseMs: number;

  constructor(
    private readonly bus: Bus,
    settings: Settings,
  ) {
    this.leaseMs = settings.ackWaitMs;
  }

  async onModuleInit(): Promise<void> {
    this.table = await this.bus.table({ name: 'upload_locks', schema: z.number() });
  }

  newLock(id: string): Lock {
    let release: (() => Promise<void>) | undefined;
    return {
      lock: async (signal, onWanted) => {
        release = this.hold(id, await this.acquire(id, signal), onWanted);
      },
      unlock: async () => release?.(),
    };
  }

  async abandoned(): Promise<string[]> {
    return (await this.table.entries())
      .filter(({ row }) => this.isStale(row))
      .map(({ key }) => key);
  }

  private async acquire(id: string, signal: AbortSignal): Promise<number> {
    const giveUpAt = Date.now() + PATIENCE * this.leaseMs;
    for (let expected = 0; !signal.aborted && Date.now() < giveUpAt;) {
      const revision = await this.table.replace(id, Date.now(), expected);
      if (revision !== null) return revision;
      // The holder is most often a request whose connection has died unnoticed.
      this.bus.signals.send(`unlock.${id}`);
      await sleep(POLL_MS);
      const holder = await this.table.get(id);
      expected = this.isStale(holder.row) ? holder.revision : 0;
    }
    throw Object.assign(new Error('The upload is locked.'), ERRORS.ERR_LOCK_TIMEOUT);
  }

  /** Returns the function that releases the lock. */
  private hold(id: string, first: number, onWanted: RequestRelease): () => Promise<void> {
    const giveWay = (): void => void onWanted();
    const stopListening = this.bus.signals.listen(`unlock.${id}`, giveWay);
    let latest = Promise.resolve(first);
    const renewal = setInterval(() => {
      latest = latest.then(async (revision) => {
        const renewed = await this.table.replace(id, Date.now(), revision).catch(() => null);
        if (renewed === null) giveWay();
        return renewed ?? revision;
      });
    }, this.leaseMs / 4);
    return async () => {
      clearInterval(renewal);
      stopListening();
      await this.table.retract(await latest);
    };
  }

  private isStale(renewedAt: number | null): boolean {
    return (renewedAt ?? 0) < Date.now() - this.leaseMs;
  }
}
