import { Accounts, type Workspace } from '@millrace/accounts';
import { AssemblyError } from '@millrace/assembly';
import { Controller, Delete, Get, Param, Put, Req } from '@nestjs/common';
import type { Request } from 'express';
import { Management, type Caller } from '../auth/management.ts';
import type { Done } from '../http/done.ts';
import { Library } from '../templates/library.ts';
import { mayManage, requireReach } from './reach.ts';
import { workspaceParamsSchema, type WorkspaceView } from './schemas.ts';

/** A workspace comes to be with its first key. */
@Controller('workspaces')
export class WorkspacesController {
  constructor(
    private readonly management: Management,
    private readonly accounts: Accounts,
    private readonly library: Library,
  ) {}

  @Get()
  async list(@Req() request: Request): Promise<Done & { workspaces: WorkspaceView[] }> {
    const caller = await this.management.admit(request, 'auth_keys:read');
    const reachable = this.accounts.workspaces.rows().filter(({ name }) => mayManage(caller, name));
    const workspaces = reachable.sort((a, b) => a.createdAt - b.createdAt).map(viewOf);
    return { ok: 'WORKSPACES_FOUND', message: 'The workspaces were found.', workspaces };
  }

  @Put(':name')
  async edit(
    @Req() request: Request,
    @Param('name') name: string,
  ): Promise<Done & { workspace: WorkspaceView }> {
    const caller = await this.management.admit(request, 'auth_keys:write');
    const old = await this.find(caller, name);
    const workspace = {
      ...old,
      requiresSignature: caller.read(workspaceParamsSchema).require_signature_auth,
    };
    await this.accounts.workspaces.put(name, workspace);
    return {
      ok: 'WORKSPACE_UPDATED',
      message: 'The workspace was updated.',
      workspace: viewOf(workspace),
    };
  }

  @Delete(':name')
  async remove(@Req() request: Request, @Param('name') name: string): Promise<Done> {
    const caller = await this.management.admit(request, 'auth_keys:write');
    if (!caller.key.isAdmin || caller.workspace === name) {
      const message =
        "Only the key of the server's settings may remove a workspace, and not its own.";
      throw new AssemblyError('ADMIN_PERMISSIONS_REQUIRED', message);
    }
    await this.find(caller, name);
    for (const { key } of this.accounts.keysOf(name)) await this.accounts.keys.remove(key);
    await this.library.templates.clear(name);
    await this.library.credentials.clear(name);
    // Last, so that a removal that fails halfway can be repeated.
    await this.accounts.workspaces.remove(name);
    return {
      ok: 'WORKSPACE_DELETED',
      message: 'The workspace was removed, with its keys, templates and credentials.',
    };
  }

  private async find(caller: Caller, name: string): Promise<Workspace> {
    requireReach(caller, name);
    const workspace = await this.accounts.workspaces.get(name);
    if (workspace) return workspace;
    throw new AssemblyError('SERVER_404', 'There is no such workspace.');
  }
}

function viewOf({ name, requiresSignature, createdAt }: Workspace): WorkspaceView {
  return {
    name,
    require_signature_auth: requiresSignature ? 1 : 0,
    created: new Date(createdAt).toISOString(),
  };
}
