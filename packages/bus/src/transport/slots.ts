import type { Msg } from '@nats-io/transport-node';
import { Puller } from './puller.ts';
import type { Queue } from './queue.ts';

/** A slot that stays free this long shows that the first consumer has nothing waiting. */
const IDLE_MS = 10;

/** Takes as many messages from a queue as there are free slots. `work` must not reject. */
export class Slots {
  private readonly first: Puller;
  private readonly lastResort: Puller | undefined;
  private readonly running = new Set<Promise<void>>();
  private idleTimer: NodeJS.Timeout | undefined;
  private isIdle = false;
  private isClosed = false;

  constructor(
    { link, consumer, lastResort }: Queue<unknown>,
    private readonly size: number,
    private readonly work: (message: Msg) => Promise<void>,
  ) {
    this.first = new Puller(link, consumer, this.start);
    this.lastResort = lastResort && new Puller(link, lastResort, this.start);
    this.refill();
  }

  /** Takes no more messages, and resolves when the running ones are done. */
  async close(): Promise<void> {
    this.isClosed = true;
    clearTimeout(this.idleTimer);
    this.first.stop();
    this.lastResort?.stop();
    while (this.running.size > 0) await Promise.all(this.running);
  }

  private readonly start = (message: Msg): void => {
    const run = this.work(message).then(() => {
      this.running.delete(run);
      this.refill();
    });
    this.running.add(run);
    this.refill();
  };

  private refill(): void {
    if (this.isClosed) return;
    const free = Math.max(0, this.size - this.running.size);
    this.first.want(free);
    if (!this.lastResort) return;
    if (free === 0) {
      clearTimeout(this.idleTimer);
      this.idleTimer = undefined;
      this.isIdle = false;
    } else {
      this.idleTimer ??= setTimeout(() => {
        this.isIdle = true;
        this.refill();
      }, IDLE_MS);
    }
    this.lastResort.want(this.isIdle ? 1 : 0);
  }
}
