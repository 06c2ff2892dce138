import {
  AssemblyError,
  ID_PATTERN,
  randomId,
  type AssemblyStatus,
  type Options,
} from '@millrace/assembly';
import { Tracer } from '@millrace/telemetry';
import { Controller, Delete, Get, Param, Post, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { Management } from '../auth/management.ts';
import { queryText } from '../http/query.ts';
import { requestSpan } from '../http/request-span.ts';
import { Histories } from './histories.ts';
import { Intake } from './intake.ts';
import { StatusView } from './status-view.ts';

@Controller('assemblies')
export class AssembliesController {
  constructor(
    private readonly intake: Intake,
    private readonly histories: Histories,
    private readonly view: StatusView,
    private readonly management: Management,
    private readonly tracer: Tracer,
  ) {}

  @Post(['', ':id'])
  create(
    @Req() request: Request,
    @Res() response: Response,
    @Param('id') id: string = randomId(),
  ): Promise<void> {
    if (!ID_PATTERN.test(id)) {
      const message = 'An assembly id must be 32 lowercase hexadecimal digits.';
      throw new AssemblyError('INVALID_INPUT_ERROR', message);
    }
    return this.tracer.span(requestSpan('POST /assemblies', request, id), async () => {
      const follower = this.histories.follow(id);
      try {
        const { instructions } = await this.intake.receive(request, id, follower);
        if (response.closed) return;
        response.once('close', () => {
          follower.close();
        });
        const waits = ['true', '1'].includes(queryText(request, 'wait') ?? '');
        // Announced uploads start only after the reply, so that can't wait for them.
        await follower.until(
          ({ started, ended }) => ended ?? (started && (!waits || started.expectedTusUploads > 0)),
        );
        if (!follower.history.opened) await follower.catchUp();
        answerCreation(request, response, this.view.render(follower.history), instructions.options);
      } finally {
        follower.close();
      }
    });
  }

  /** With `callback` the reply is JSONP, which has no other way to cancel than `method=delete`. */
  @Get(':id')
  async read(
    @Req() request: Request,
    @Res() response: Response,
    @Param('id') id: string,
  ): Promise<void> {
    const cancels = queryText(request, 'callback') && queryText(request, 'method') === 'delete';
    const history = await (cancels
      ? this.histories.end(id, { kind: 'canceled' })
      : this.histories.get(id));
    const status = this.view.render(
      history,
      await this.management.workspaceOf(request, 'assemblies:read'),
    );
    response.set('Cache-Control', 'no-store').jsonp(status);
  }

  @Delete(':id')
  async cancel(@Param('id') id: string): Promise<AssemblyStatus> {
    return this.view.render(await this.histories.end(id, { kind: 'canceled' }));
  }
}

function answerCreation(
  request: Request,
  response: Response,
  status: AssemblyStatus,
  options: Options,
): void {
  const { ok, error, http_code, message, assembly_id, assembly_url } = status;
  const isPlainForm = !request.get('transloadit-client') && status.expected_tus_uploads === 0;
  if (options.redirect_url && isPlainForm && queryText(request, 'redirect') !== 'false') {
    const target = new URL(options.redirect_url);
    const added = new URLSearchParams({ assembly_id, assembly_url }).toString();
    target.search = target.search ? `${target.search}&${added}` : added;
    response.redirect(302, target.href);
  } else if (options.quiet) {
    response
      .status(200)
      .json(error ? { error, http_code, message, assembly_id } : { ok, assembly_id });
  } else {
    response.status(200).json(status);
  }
}
