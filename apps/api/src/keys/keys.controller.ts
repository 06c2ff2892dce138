import { Accounts, type AuthKey } from '@millrace/accounts';
import { AssemblyError } from '@millrace/assembly';
import { Controller, Delete, Get, Header, HttpCode, Param, Post, Put, Req } from '@nestjs/common';
import type { Request } from 'express';
import { Management, type Caller } from '../auth/management.ts';
import type { Done } from '../http/done.ts';
import { mayManage, requireReach } from './reach.ts';
import { keyParamsSchema, type KeyView } from './schemas.ts';

@Controller('auth_keys')
export class KeysController {
  constructor(
    private readonly management: Management,
    private readonly accounts: Accounts,
  ) {}

  @Post()
  @HttpCode(200)
  @Header('Cache-Control', 'no-store')
  async create(@Req() request: Request): Promise<Done & { auth_key: KeyView }> {
    const caller = await this.management.admit(request, 'auth_keys:write');
    const {
      workspace = caller.workspace,
      description = '',
      signature_algo = 'sha1',
    } = caller.read(keyParamsSchema);
    requireReach(caller, workspace);
    const key = await this.accounts.createKey({
      workspace,
      description,
      notificationAlgorithm: signature_algo,
    });
    const message = 'The key was created. Its secret is shown only now.';
    return { ok: 'AUTH_KEY_CREATED', message, auth_key: { ...viewOf(key), secret: key.secret } };
  }

  @Get()
  async list(@Req() request: Request): Promise<Done & { auth_keys: KeyView[] }> {
    const caller = await this.management.admit(request, 'auth_keys:read');
    const { workspace = caller.workspace } = caller.read(keyParamsSchema);
    requireReach(caller, workspace);
    const keys = this.accounts.keysOf(workspace).map(viewOf);
    return { ok: 'AUTH_KEYS_FOUND', message: 'The keys were found.', auth_keys: keys };
  }

  @Put(':key')
  async edit(
    @Req() request: Request,
    @Param('key') name: string,
  ): Promise<Done & { auth_key: KeyView }> {
    const caller = await this.management.admit(request, 'auth_keys:write');
    const old = await this.find(caller, name);
    const { description = old.description, signature_algo = old.notificationAlgorithm } =
      caller.read(keyParamsSchema);
    const key = { ...old, description, notificationAlgorithm: signature_algo };
    await this.accounts.keys.put(key.key, key);
    return { ok: 'AUTH_KEY_UPDATED', message: 'The key was updated.', auth_key: viewOf(key) };
  }

  @Delete(':key')
  async revoke(@Req() request: Request, @Param('key') name: string): Promise<Done> {
    const { key, isAdmin } = await this.find(
      await this.management.admit(request, 'auth_keys:write'),
      name,
    );
    if (isAdmin) {
      const message =
        'This key comes from the settings. To revoke it, change MILLRACE_AUTH_KEY and restart.';
      throw new AssemblyError('SERVER_403', message);
    }
    await this.accounts.keys.remove(key);
    return { ok: 'AUTH_KEY_DELETED', message: 'The key was revoked.' };
  }

  private async find(caller: Caller, name: string): Promise<AuthKey> {
    const key = name === 'self' ? caller.key : await this.accounts.keys.get(name);
    if (key && mayManage(caller, key.workspace)) return key;
    throw new AssemblyError('AUTH_KEYS_NOT_FOUND', 'This workspace has no such key.');
  }
}

function viewOf({
  key,
  workspace,
  description,
  notificationAlgorithm,
  isAdmin,
  createdAt,
}: AuthKey): KeyView {
  const created = new Date(createdAt).toISOString();
  return {
    key,
    workspace,
    description,
    signature_algo: notificationAlgorithm,
    is_admin: isAdmin,
    created,
  };
}
