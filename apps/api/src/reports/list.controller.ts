import { STATES, type ListItem } from '@millrace/assembly';
import { Bus } from '@millrace/bus';
import { Settings } from '@millrace/settings';
import { Controller, Get, Req } from '@nestjs/common';
import type { Request } from 'express';
import pLimit from 'p-limit';
import { z } from 'zod';
import { Management } from '../auth/management.ts';
import { listingSchema, type Page } from '../http/listing.ts';
import { Directory } from './directory.ts';

export const assemblyListingSchema = listingSchema.extend({
  type: z.enum(['all', ...STATES]).default('all'),
});

/** Answers from memory, after it has read what the index has gained since the last request. */
@Controller('assemblies')
export class ListController {
  private readonly directories = new Map<string, Directory>();
  private readonly inTurn = pLimit(1);
  private seq = 0;

  constructor(
    private readonly management: Management,
    private readonly bus: Bus,
    private readonly settings: Settings,
  ) {}

  @Get()
  async list(@Req() request: Request): Promise<Page<ListItem>> {
    const caller = await this.management.admit(request, 'assemblies:read');
    const listing = caller.read(assemblyListingSchema);
    await this.inTurn(() => this.catchUp());
    return this.directoryOf(caller.workspace).list(listing, listing.type);
  }

  private async catchUp(): Promise<void> {
    this.seq = await this.bus.index.readAfter(this.seq, (summary) => {
      this.directoryOf(summary.workspace).add(summary);
    });
    const { statusRetentionMs, maxListed } = this.settings;
    for (const directory of this.directories.values())
      directory.trim(Date.now() - statusRetentionMs, maxListed);
  }

  private directoryOf(workspace: string): Directory {
    const directory = this.directories.get(workspace) ?? new Directory();
    this.directories.set(workspace, directory);
    return directory;
  }
}
