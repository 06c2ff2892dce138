import { z } from 'zod';
import type { Link } from '../link.ts';
import { Table } from '../table.ts';

const WEEK_MS = 7 * 24 * 3600 * 1000;

/**
 * Counts how often a message's handler has really begun. The server's count of deliveries runs
 * ahead of that: it includes those to a process that had died, or that died before its turn came.
 */
export class AttemptLedger {
  private constructor(private readonly table: Table<number>) {}

  static async open(link: Link): Promise<AttemptLedger> {
    const definition = { name: 'attempts', schema: z.number(), ttlMs: WEEK_MS };
    return new AttemptLedger(await Table.open(link, definition));
  }

  /** Of a message that has been delivered before. A first attempt is never written down. */
  async made(messageId: string): Promise<number> {
    return (await this.table.get(messageId)).row ?? 1;
  }

  async note(messageId: string, made: number): Promise<void> {
    await this.table.put(messageId, made);
  }
}
