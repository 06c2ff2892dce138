import { isFinal, type Summary } from '@millrace/assembly';
import { Bus, type Table } from '@millrace/bus';
import { Chore } from '@millrace/service';
import { Logger } from '@millrace/telemetry';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { z } from 'zod';

export const figuresSchema = z.object({
  assemblies: z.int().describe('That were created in the month and have ended.'),
  failed_assemblies: z.int(),
  input_files: z.int(),
  jobs: z.int(),
  bytes_received: z.int(),
  bytes_usage: z.int().describe('Of all uploads, imports and results.'),
});
export type Figures = z.infer<typeof figuresSchema>;

/** `seq` is how far into the index the figures reach, so that no summary is added twice. */
const tallySchema = z.object({ seq: z.number(), figures: figuresSchema });
type Tally = z.infer<typeof tallySchema>;

const NOTHING: Figures = {
  assemblies: 0,
  failed_assemblies: 0,
  input_files: 0,
  jobs: 0,
  bytes_received: 0,
  bytes_usage: 0,
};
/** The row that says how far all the others reach. */
const CHECKPOINT = 'checkpoint';
const PAUSE_MS = 5 * 60_000;

/** Adds up the index by workspace and month, in rows that outlast it. */
@Injectable()
export class Usage extends Chore implements OnModuleInit {
  private table!: Table<Tally>;

  constructor(
    private readonly bus: Bus,
    logger: Logger,
  ) {
    super('Adding up usage', PAUSE_MS, logger);
  }

  async onModuleInit(): Promise<void> {
    this.table = await this.bus.table({ name: 'usage', schema: tallySchema });
  }

  /** `month` is `YYYY-MM`. */
  async of(workspace: string, month: string): Promise<Figures> {
    await this.work();
    return (await this.table.get(`${workspace} ${month}`)).row?.figures ?? NOTHING;
  }

  protected async work(): Promise<void> {
    const checkpoint = await this.table.get(CHECKPOINT);
    const from = checkpoint.row?.seq ?? 0;
    const news = new Map<string, Tally[]>();
    const seq = await this.bus.index.readAfter(from, (summary, at) => {
      if (!isFinal(summary.state)) return;
      const key = `${summary.workspace} ${summary.item.created.slice(0, 7)}`;
      const tallies = news.get(key) ?? [];
      tallies.push({ seq: at, figures: figuresOf(summary) });
      news.set(key, tallies);
    });
    for (const [key, tallies] of news) await this.add(key, tallies);
    if (seq > from)
      await this.table.replace(CHECKPOINT, { seq, figures: NOTHING }, checkpoint.revision);
  }

  private async add(key: string, tallies: readonly Tally[]): Promise<void> {
    for (;;) {
      const { row, revision } = await this.table.get(key);
      const stored = row ?? { seq: 0, figures: NOTHING };
      const total = tallies.filter(({ seq }) => seq > stored.seq).reduce(sum, stored);
      if (total === stored || (await this.table.replace(key, total, revision)) !== null) return;
    }
  }
}

function figuresOf({ state, jobCount, item }: Summary): Figures {
  return {
    assemblies: 1,
    failed_assemblies: state === 'failed' ? 1 : 0,
    input_files: item.num_input_files,
    jobs: jobCount,
    bytes_received: item.bytes_received,
    bytes_usage: item.bytes_usage,
  };
}

function sum(earlier: Tally, later: Tally): Tally {
  const figures = { ...earlier.figures };
  for (const name of figuresSchema.keyof().options) figures[name] += later.figures[name];
  return { seq: later.seq, figures };
}
