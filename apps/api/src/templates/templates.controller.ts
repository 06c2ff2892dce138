import {
  formatProblem,
  optionsSchema,
  pick,
  randomId,
  readInstructions,
  type JsonObject,
} from '@millrace/assembly';
import { Settings } from '@millrace/settings';
import { Controller, Delete, Get, HttpCode, Param, Post, Put, Req } from '@nestjs/common';
import type { Request } from 'express';
import { Management } from '../auth/management.ts';
import type { Done } from '../http/done.ts';
import { parseJsonObject } from '../http/json-field.ts';
import type { Page } from '../http/listing.ts';
import { Library, type Template } from './library.ts';
import { templateParamsSchema, type TemplateView } from './schemas.ts';
import { datesOf, shelfListingSchema } from './shelf.ts';

type Saved = Done & TemplateView & { warnings: string[] };

/** What counts as instructions where they stand beside `name`. There, `auth` is the request's own. */
const INSTRUCTION_KEYS = ['steps', 'fields', ...Object.keys(optionsSchema.shape)];

@Controller('templates')
export class TemplatesController {
  constructor(
    private readonly management: Management,
    private readonly library: Library,
    private readonly settings: Settings,
  ) {}

  @Post()
  @HttpCode(200)
  async create(@Req() request: Request): Promise<Saved> {
    const caller = await this.management.admit(request, 'templates:write');
    const given = caller.read(templateParamsSchema, 'INVALID_TEMPLATE_FIELD');
    const now = Date.now();
    return this.save('TEMPLATE_CREATED', {
      id: randomId(),
      workspace: caller.workspace,
      name: given.name,
      content: this.contentOf(given.template, caller.params) ?? {},
      requiresSignature: given.require_signature_auth ?? false,
      createdAt: now,
      modifiedAt: now,
    });
  }

  @Get()
  async list(@Req() request: Request): Promise<Page<TemplateView>> {
    const caller = await this.management.admit(request, 'templates:read');
    const { items, count } = this.library.templates.list(
      caller.workspace,
      caller.read(shelfListingSchema),
    );
    return { items: await Promise.all(items.map((template) => this.view(template))), count };
  }

  @Get(':id')
  async read(@Req() request: Request, @Param('id') id: string): Promise<Done & TemplateView> {
    const { workspace } = await this.management.admit(request, 'templates:read');
    const template = await this.library.templates.get(workspace, id);
    return {
      ok: 'TEMPLATE_FOUND',
      message: 'The template was found.',
      ...(await this.view(template)),
    };
  }

  @Put(':id')
  async edit(@Req() request: Request, @Param('id') id: string): Promise<Saved> {
    const caller = await this.management.admit(request, 'templates:write');
    const given = caller.read(templateParamsSchema.partial(), 'INVALID_TEMPLATE_FIELD');
    const template = await this.library.templates.get(caller.workspace, id);
    return this.save('TEMPLATE_UPDATED', {
      ...template,
      name: given.name ?? template.name,
      content: this.contentOf(given.template, caller.params) ?? template.content,
      requiresSignature: given.require_signature_auth ?? template.requiresSignature,
      modifiedAt: Date.now(),
    });
  }

  @Delete(':id')
  async remove(@Req() request: Request, @Param('id') id: string): Promise<Done> {
    const { workspace } = await this.management.admit(request, 'templates:write');
    await this.library.templates.remove(workspace, id);
    return { ok: 'TEMPLATE_DELETED', message: 'The template was deleted.' };
  }

  private contentOf(
    template: JsonObject | string | undefined,
    params: JsonObject,
  ): JsonObject | undefined {
    if (typeof template === 'string')
      return parseJsonObject('template', template, this.settings.limits.maxJsonDepth);
    return template ?? ('steps' in params ? pick(params, INSTRUCTION_KEYS) : undefined);
  }

  /** A template may be incomplete until a request adds to it, so its problems are only warnings. */
  private async save(ok: string, template: Template): Promise<Saved> {
    await this.library.templates.save(template);
    const warnings = readInstructions(template.content, this.settings.limits).problems.map(
      formatProblem,
    );
    return { ok, message: 'The template was saved.', ...(await this.view(template)), warnings };
  }

  private async view(template: Template): Promise<TemplateView> {
    const { id, name, content, requiresSignature } = template;
    const lastUse = await this.library.lastUseOf(id);
    return {
      id,
      name,
      content,
      require_signature_auth: requiresSignature ? 1 : 0,
      ...datesOf(template),
      last_used: lastUse === null ? null : new Date(lastUse).toISOString(),
    };
  }
}
