import { AssemblyError, ID_PATTERN, randomId, type AssemblyStatus } from '@millrace/assembly';
import { Bus } from '@millrace/bus';
import { Tracer } from '@millrace/telemetry';
import { Controller, Delete, Get, Header, HttpCode, Param, Post, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { Authenticator } from '../auth/authenticator.ts';
import { queryText } from '../http/query.ts';
import { Histories } from './histories.ts';
import { Intake } from './intake.ts';
import { StatusView } from './status-view.ts';

@Controller('assemblies')
export class AssembliesController {
  constructor(
    private readonly intake: Intake,
    private readonly histories: Histories,
    private readonly view: StatusView,
    private readonly authenticator: Authenticator,
    private readonly bus: Bus,
    private readonly tracer: Tracer,
  ) {}

  @Post(['', ':id'])
  @HttpCode(200)
  create(
    @Req() request: Request,
    @Res({ passthrough: true }) response: Response,
    @Param('id') id: string = randomId(),
  ): Promise<AssemblyStatus> {
    if (!ID_PATTERN.test(id)) {
      const message = 'An assembly id must be 32 lowercase hexadecimal digits.';
      throw new AssemblyError('INVALID_INPUT_ERROR', message);
    }
    const attributes = { 'millrace.assembly': id };
    const span = { name: 'POST /assemblies', parent: request.headers, attributes };
    return this.tracer.span({ ...span, kind: 'server' }, async () => {
      const follower = this.histories.follow(id);
      try {
        await this.intake.receive(request, id, follower);
        if (response.closed) follower.close();
        response.once('close', () => {
          follower.close();
        });
        const waits = ['true', '1'].includes(queryText(request, 'wait') ?? '');
        await follower.until(({ started, ended }) => ended ?? (!waits && started));
        return this.view.render(follower.history);
      } finally {
        follower.close();
      }
    });
  }

  @Get(':id')
  @Header('Cache-Control', 'no-store')
  async read(@Req() request: Request, @Param('id') id: string): Promise<AssemblyStatus> {
    const [params, signature] = [queryText(request, 'params'), queryText(request, 'signature')];
    const workspace = this.authenticator.provenWorkspace(params, signature);
    return this.view.render(await this.histories.get(id), workspace);
  }

  /** Of two ends in a log the first counts, so a cancel that comes too late changes nothing. */
  @Delete(':id')
  async cancel(@Param('id') id: string): Promise<AssemblyStatus> {
    if (!(await this.histories.get(id)).ended) {
      const outcome = { kind: 'canceled' } as const;
      await this.bus.log.append(id, [{ type: 'ended', at: Date.now(), outcome, warnings: [] }]);
    }
    return this.view.render(await this.histories.get(id));
  }
}
