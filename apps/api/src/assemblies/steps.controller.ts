import { progressOfSteps, type StepProgress } from '@millrace/assembly';
import { Controller, Get, Header, Param, Req } from '@nestjs/common';
import type { Request } from 'express';
import { Management } from '../auth/management.ts';
import type { Done } from '../http/done.ts';
import { Histories } from './histories.ts';

/** Apart from the status, which anyone with the id may read: the graph gives a template away. */
@Controller('assemblies/:id/steps')
export class StepsController {
  constructor(
    private readonly management: Management,
    private readonly histories: Histories,
  ) {}

  @Get()
  @Header('Cache-Control', 'no-store')
  async read(
    @Req() request: Request,
    @Param('id') id: string,
  ): Promise<Done & { steps: StepProgress[] }> {
    const { workspace } = await this.management.admit(request, 'assemblies:read');
    const steps = progressOfSteps(await this.histories.get(id, workspace));
    return { ok: 'ASSEMBLY_STEPS_FOUND', message: 'The steps were found.', steps };
  }
}
