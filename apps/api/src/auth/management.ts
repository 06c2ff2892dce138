import type { AuthKey } from '@millrace/accounts';
import {
  AssemblyError,
  check,
  throwIfErrors,
  withoutAbsent,
  type ErrorCode,
  type JsonObject,
} from '@millrace/assembly';
import { Settings } from '@millrace/settings';
import { Injectable } from '@nestjs/common';
import type { Request } from 'express';
import type { z } from 'zod';
import { readFields } from '../http/fields.ts';
import { queryText } from '../http/query.ts';
import { Authenticator, requireProof, type Claim } from './authenticator.ts';
import { Nonces } from './nonces.ts';
import type { Scope } from './tokens.ts';

/** Someone who has shown to know a key's secret. */
export class Caller {
  constructor(
    readonly key: AuthKey,
    readonly params: JsonObject,
  ) {}

  get workspace(): string {
    return this.key.workspace;
  }

  read<T>(schema: z.ZodType<T>, code: ErrorCode = 'INVALID_PARAMS_FIELD'): T {
    const { value, problems } = check(schema, withoutAbsent(this.params), code);
    throwIfErrors(problems);
    return value as T;
  }
}

/** Admits requests to the routes that need a signature or a bearer token. */
@Injectable()
export class Management {
  constructor(
    private readonly authenticator: Authenticator,
    private readonly nonces: Nonces,
    private readonly settings: Settings,
  ) {}

  async admit(request: Request, scope: Scope, { takesSteps = false } = {}): Promise<Caller> {
    const field = await readFields(request, this.settings);
    const claim = await this.prove(request, scope, field);
    if (!takesSteps) refuseIfForCreating(claim);
    await this.nonces.spend(claim);
    return new Caller(claim.key, claim.params);
  }

  /** For routes that anyone may call, and that show more to the workspace. Bad proof is no proof. */
  async workspaceOf(request: Request, scope: Scope): Promise<string | null> {
    if (!queryText(request, 'signature') && !request.get('authorization')) return null;
    try {
      const claim = await this.prove(request, scope, (name) => queryText(request, name));
      refuseIfForCreating(claim);
      return claim.key.workspace;
    } catch (error) {
      if (error instanceof AssemblyError) return null;
      throw error;
    }
  }

  private async prove(
    request: Request,
    scope: Scope,
    field: (name: string) => string | undefined,
  ): Promise<Claim> {
    const claim = await this.authenticator.identify(
      field('params'),
      request.get('authorization'),
      scope,
    );
    requireProof(claim, field('signature'), 'This route needs a signature or a bearer token');
    return claim;
  }
}

/** A signature doesn't cover the route, and apps hand signed params for an assembly to browsers. */
function refuseIfForCreating({ params, bearer }: Claim): void {
  if (bearer || 'name' in params || !('steps' in params || 'template_id' in params)) return;
  const message =
    'Params with "steps" or "template_id" create an assembly, and are good for nothing else.';
  throw new AssemblyError('SERVER_403', message);
}
