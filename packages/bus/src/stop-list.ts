import { z } from 'zod';
import type { TableDefinition } from './table.ts';

/**
 * Assemblies that ended while they had jobs out, by id. Workers abort those jobs that are running
 * and skip those still queued. A job that outlasts its row runs, and its report doesn't count.
 */
export const STOP_LIST: TableDefinition<{ at: number }> = {
  name: 'stopped',
  schema: z.object({ at: z.number() }),
  ttlMs: 24 * 3600 * 1000,
};
