import { hash, timingSafeEqual } from 'node:crypto';
import { Accounts, type AuthKey } from '@millrace/accounts';
import { AssemblyError } from '@millrace/assembly';
import { Settings } from '@millrace/settings';
import { Controller, Header, HttpCode, Post, Req } from '@nestjs/common';
import type { Request } from 'express';
import { LoginCodes } from '../console/login-codes.ts';
import { readFields } from '../http/fields.ts';
import { Tokens } from './tokens.ts';

interface TokenReply {
  access_token: string;
  token_type: 'Bearer';
  expires_in: number;
  scope: string | undefined;
  auth_key: string;
  workspace: string;
}

@Controller('token')
export class TokenController {
  constructor(
    private readonly accounts: Accounts,
    private readonly tokens: Tokens,
    private readonly loginCodes: LoginCodes,
    private readonly settings: Settings,
  ) {}

  @Post()
  @HttpCode(200)
  @Header('Cache-Control', 'no-store')
  async create(@Req() request: Request): Promise<TokenReply> {
    const field = await readFields(request, this.settings);
    const isByCode = field('grant_type') === 'authorization_code';
    const key = await (isByCode
      ? this.loginCodes.spend(field('code') ?? '')
      : this.keyOf(request.get('authorization')));
    if (!isByCode && field('grant_type') !== 'client_credentials') {
      throw new AssemblyError('INVALID_FORM_DATA', 'grant_type must be "client_credentials".');
    }
    const scopes = (field('scope') ?? '').split(/[\s,]+/).filter(Boolean);
    const { tokenLifeMs } = this.settings;
    return {
      access_token: this.tokens.issue(key, scopes, tokenLifeMs),
      token_type: 'Bearer',
      expires_in: tokenLifeMs / 1000,
      scope: scopes.join(' ') || undefined,
      auth_key: key.key,
      workspace: key.workspace,
    };
  }

  private async keyOf(authorization = ''): Promise<AuthKey> {
    const pair = Buffer.from(/^Basic +(\S+)$/i.exec(authorization)?.[1] ?? '', 'base64').toString();
    const [, name = '', secret = ''] = /^([^:]*):(.*)$/s.exec(pair) ?? [];
    const key = await this.accounts.keys.get(name);
    const digestOf = (text: string): Buffer => hash('sha256', text, 'buffer');
    if (key && timingSafeEqual(digestOf(secret), digestOf(key.secret))) return key;
    throw new AssemblyError(
      'SERVER_403',
      'Send a key and its secret by HTTP Basic authentication.',
    );
  }
}
