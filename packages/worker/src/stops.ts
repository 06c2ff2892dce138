import { Bus, STOP_LIST } from '@millrace/bus';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { LRUCache } from 'lru-cache';

const REMEMBERED_STOPS = 50_000;

/** Knows which assemblies want no more work done. */
@Injectable()
export class Stops implements OnModuleInit {
  private readonly stopped = new LRUCache<string, true>({
    maxSize: REMEMBERED_STOPS,
    sizeCalculation: () => 1,
  });
  private readonly running = new Map<AbortController, string>();

  constructor(private readonly bus: Bus) {}

  async onModuleInit(): Promise<void> {
    const table = await this.bus.table(STOP_LIST);
    await table.watch(({ key: assemblyId }) => {
      this.stopped.set(assemblyId, true);
      for (const [controller, id] of this.running) if (id === assemblyId) controller.abort();
    });
  }

  has(assemblyId: string): boolean {
    return this.stopped.has(assemblyId);
  }

  /** Aborts `controller` if the assembly is stopped while `work` runs. */
  async during<T>(assemblyId: string, controller: AbortController, work: Promise<T>): Promise<T> {
    this.running.set(controller, assemblyId);
    try {
      return await work;
    } finally {
      this.running.delete(controller);
    }
  }
}
