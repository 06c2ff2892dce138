import { AssemblyError, isObject, randomId, type JsonObject } from '@millrace/assembly';
import { Controller, Delete, Get, HttpCode, Param, Post, Put, Req } from '@nestjs/common';
import type { Request } from 'express';
import { Management } from '../auth/management.ts';
import type { Done } from '../http/done.ts';
import { Library, type Credential } from './library.ts';
import { credentialParamsSchema, type CredentialView } from './schemas.ts';
import { datesOf, shelfListingSchema } from './shelf.ts';

type Reply = Done & { credential: CredentialView };

@Controller('template_credentials')
export class CredentialsController {
  constructor(
    private readonly management: Management,
    private readonly library: Library,
  ) {}

  @Post()
  @HttpCode(200)
  async create(@Req() request: Request): Promise<Reply> {
    const caller = await this.management.admit(request, 'template_credentials:write');
    const { name, type, content } = caller.read(credentialParamsSchema);
    const now = Date.now();
    const row = {
      id: randomId(),
      workspace: caller.workspace,
      name,
      type,
      createdAt: now,
      modifiedAt: now,
    };
    return replyOf(
      'CREATED',
      await this.library.credentials.save({ ...row, content: contentOf(content) }),
    );
  }

  @Get()
  async list(
    @Req() request: Request,
  ): Promise<Done & { credentials: CredentialView[]; count: number }> {
    const caller = await this.management.admit(request, 'template_credentials:read');
    const { items, count } = this.library.credentials.list(
      caller.workspace,
      caller.read(shelfListingSchema),
    );
    return { ...doneOf('FOUND'), credentials: items.map(viewOf), count };
  }

  @Get(':id')
  async read(@Req() request: Request, @Param('id') id: string): Promise<Reply> {
    const { workspace } = await this.management.admit(request, 'template_credentials:read');
    return replyOf('READ', await this.library.credentials.get(workspace, id));
  }

  @Put(':id')
  async edit(@Req() request: Request, @Param('id') id: string): Promise<Reply> {
    const caller = await this.management.admit(request, 'template_credentials:write');
    const old = await this.library.credentials.get(caller.workspace, id);
    const {
      name = old.name,
      type = old.type,
      content = old.content,
    } = caller.read(credentialParamsSchema.partial());
    const edited = { ...old, name, type, content: contentOf(content), modifiedAt: Date.now() };
    return replyOf('UPDATED', await this.library.credentials.save(edited));
  }

  @Delete(':id')
  async remove(@Req() request: Request, @Param('id') id: string): Promise<Done> {
    const { workspace } = await this.management.admit(request, 'template_credentials:write');
    await this.library.credentials.remove(workspace, id);
    return doneOf('DELETED');
  }
}

function contentOf(content: unknown): JsonObject {
  if (isObject(content)) return content;
  throw new AssemblyError('INVALID_PARAMS_FIELD', 'content: expected an object.');
}

function doneOf(verb: string): Done {
  return {
    ok: `TEMPLATE_CREDENTIALS_${verb}`,
    message: `The template credentials were ${verb.toLowerCase()}.`,
  };
}

function replyOf(verb: string, credential: Credential): Reply {
  return { ...doneOf(verb), credential: viewOf(credential) };
}

function viewOf(credential: Credential): CredentialView {
  const { id, name, type, content, workspace } = credential;
  return { id, name, type, content, account_id: workspace, ...datesOf(credential) };
}
