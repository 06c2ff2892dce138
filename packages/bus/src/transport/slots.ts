import type { Msg } from '@nats-io/transport-node';
import { Puller } from './puller.ts';
import type { Queue } from './queue.ts';

/** A slot that stays free this long is worth asking the server whether the first consumer is empty. */
const IDLE_MS = 10;
const ASK_AGAIN_MS = 250;

/** Takes as many messages from a queue as there are free slots. `work` must not reject. */
export class Slots {
  private readonly first: Puller;
  private readonly lastResort: Puller | undefined;
  private readonly running = new Set<Promise<void>>();
  private idleTimer: NodeJS.Timeout | undefined;
  private isIdle = false;
  private isClosed = false;

  constructor(
    private readonly queue: Queue<unknown>,
    private readonly size: number,
    private readonly work: (message: Msg) => Promise<void>,
  ) {
    const { link, consumer, lastResort } = queue;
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
      this.idleTimer ??= this.checkIdleIn(IDLE_MS);
    }
    this.lastResort.want(this.isIdle ? 1 : 0);
  }

  /** Silence alone proves nothing: on a busy machine, a waiting message may just be slow to come. */
  private checkIdleIn(delayMs: number): NodeJS.Timeout {
    const { link, consumer } = this.queue;
    const check = async (): Promise<void> => {
      const info = await link.manager.consumers
        .info(consumer.stream, consumer.consumer)
        .catch(() => undefined);
      if (this.isClosed || this.idleTimer !== timer) return;
      this.isIdle = info?.num_pending === 0;
      if (this.isIdle) this.refill();
      else this.idleTimer = this.checkIdleIn(ASK_AGAIN_MS);
    };
    const timer = setTimeout(() => void check(), delayMs);
    return timer;
  }
}
