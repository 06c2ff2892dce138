import {
  AssemblyError,
  flag,
  mergeParams,
  pick,
  privilegedPart,
  randomId,
  type FileRecord,
  type History,
  type JsonObject,
} from '@millrace/assembly';
import { Bus } from '@millrace/bus';
import { FILES_AREA, newKey } from '@millrace/storage';
import { Tracer } from '@millrace/telemetry';
import { Controller, HttpCode, Param, Post, Req } from '@nestjs/common';
import type { Request } from 'express';
import { z } from 'zod';
import { Management, type Caller } from '../auth/management.ts';
import { RateLimiter } from '../auth/rate-limiter.ts';
import type { Done } from '../http/done.ts';
import { PublicUrl } from '../http/public-url.ts';
import { requestSpan } from '../http/request-span.ts';
import { Histories, openedOf } from './histories.ts';
import { Openings } from './openings.ts';
import { Orders, type Order } from './orders.ts';
import { Overload } from './overload.ts';

export const replayParamsSchema = z.object({
  steps: z.unknown().optional().describe("Merged into the first request's."),
  fields: z.unknown().optional().describe("Merged into the first request's."),
  template_id: z.string().optional().describe('In place of the first one.'),
  notify_url: z.string().optional().describe('In place of the first one.'),
  reparse_template: flag()
    .default(false)
    .describe('Whether to use the template as it is now, not as it was.'),
});

interface Replaying extends Done {
  success: true;
  assembly_id: string;
  assembly_url: string;
  assembly_ssl_url: string;
  notify_url: string | undefined;
}

/** A replay is a new assembly on the uploads of an old one. */
@Controller('assemblies/:id/replay')
export class ReplayController {
  constructor(
    private readonly management: Management,
    private readonly rateLimiter: RateLimiter,
    private readonly overload: Overload,
    private readonly histories: Histories,
    private readonly orders: Orders,
    private readonly openings: Openings,
    private readonly publicUrl: PublicUrl,
    private readonly bus: Bus,
    private readonly tracer: Tracer,
  ) {}

  @Post()
  @HttpCode(200)
  async replay(@Req() request: Request, @Param('id') parentId: string): Promise<Replaying> {
    const caller = await this.management.admit(request, 'assemblies:write', { takesSteps: true });
    const parent = await this.histories.get(parentId, caller.workspace);
    if (parent.uploadedAt === undefined) throw cannotReplay('its uploads never finished');
    this.rateLimiter.take(caller.key.key);
    const order = await this.orderOf(parent, caller);
    this.overload.refuseIfFull(order.instructions.steps);

    const id = randomId();
    const files: FileRecord[] = [];
    for (const upload of parent.uploads) files.push(await this.copy(upload, id));
    await this.tracer.span(requestSpan('replay', request, id), async () => {
      const opened = this.openings.opened(request, order, {
        id,
        parentId,
        at: Date.now(),
        bytesExpected: 0,
      });
      const contents = { files, formFields: {}, expectedTusUploads: 0, bytesReceived: 0 };
      await this.bus.log.append(id, [
        opened,
        ...(await this.openings.started(opened, order, contents)),
      ]);
    });

    const url = `${this.publicUrl.value}/assemblies/${id}`;
    return {
      ok: 'ASSEMBLY_REPLAYING',
      message: 'The assembly is being replayed.',
      success: true,
      assembly_id: id,
      assembly_url: url,
      assembly_ssl_url: url,
      notify_url: typeof order.params.notify_url === 'string' ? order.params.notify_url : undefined,
    };
  }

  private async orderOf(parent: History, caller: Caller): Promise<Order> {
    const first = openedOf(parent);
    const { reparse_template: reparses, ...changes } = caller.read(replayParamsSchema);
    const params = mergeParams({ ...first.params, fields: requestFieldsOf(parent) }, changes);
    const template =
      reparses || changes.template_id
        ? await this.orders.templateNamedIn(params, caller.workspace)
        : first.template;
    // The replay's signature doesn't vouch for what a stranger put in the first request.
    const part = first.isTrusted ? undefined : privilegedPart(first.params, template?.content);
    if (part)
      throw cannotReplay(`its unsigned request sets ${part}, where the template now holds secrets`);
    const isTrusted = first.isTrusted || !('steps' in first.params);
    return this.orders.accept({ key: caller.key, params, template, isTrusted });
  }

  private async copy(upload: FileRecord, assemblyId: string): Promise<FileRecord> {
    const [id, storageKey] = [randomId(), newKey(FILES_AREA, assemblyId)];
    if (!(await this.bus.storage.copy(upload.storageKey, storageKey)))
      throw cannotReplay('its uploads have expired');
    const original = { ...upload.original, id };
    return { ...upload, id, storageKey, storedAt: Date.now(), tusId: undefined, original };
  }
}

/** From `params` and from the form, but not from the template. */
function requestFieldsOf({ started }: History): JsonObject {
  const { fields = {}, templateFields = [] } = started ?? {};
  return pick(
    fields,
    Object.keys(fields).filter((name) => !templateFields.includes(name)),
  );
}

function cannotReplay(cause: string): AssemblyError {
  return new AssemblyError(
    'ASSEMBLY_CANNOT_BE_REPLAYED',
    `This assembly can't be replayed: ${cause}.`,
  );
}
