import { Accounts, type AuthKey } from '@millrace/accounts';
import { AssemblyError, derivedId } from '@millrace/assembly';
import { Vault } from '@millrace/secrets';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';

type Resource =
  | 'assemblies'
  | 'assembly_notifications'
  | 'auth_keys'
  | 'billing'
  | 'queues'
  | 'template_credentials'
  | 'templates';
export type Scope = `${Resource}:${'read' | 'write'}` | 'smart_cdn:sign';

const contentSchema = z.object({
  key: z.string(),
  /** Ties it to the secret, so that changing that ends it. */
  secretDigest: z.string(),
  /** Empty: all that the key may do. */
  scopes: z.array(z.string()),
  expiresAt: z.number(),
});

/** Bearer tokens. One holds all that it stands for, sealed, so none is stored. */
@Injectable()
export class Tokens {
  constructor(
    private readonly vault: Vault,
    private readonly accounts: Accounts,
  ) {}

  issue({ key, secret }: AuthKey, scopes: string[], lifeMs: number): string {
    const content = {
      key,
      secretDigest: derivedId(secret),
      scopes,
      expiresAt: Date.now() + lifeMs,
    };
    return this.vault.seal(JSON.stringify(content)).toString('base64url');
  }

  /** The token's key, or null if the header holds none. One that isn't good for `scope` is an error. */
  async read(authorization: string | undefined, scope: Scope): Promise<AuthKey | null> {
    const token = /^Bearer +(\S+)$/i.exec(authorization ?? '')?.[1];
    if (!token) return null;
    const json = this.vault.open(Buffer.from(token, 'base64url'));
    const content = json === null ? null : contentSchema.parse(JSON.parse(json));
    const key = content && (await this.accounts.keys.get(content.key));
    if (!content || !key || derivedId(key.secret) !== content.secretDigest) {
      const message = 'The bearer token is not from this server, or its key has been revoked.';
      throw new AssemblyError('BEARER_TOKEN_INVALID', message);
    }
    if (content.expiresAt <= Date.now()) {
      const message = `The bearer token expired at ${new Date(content.expiresAt).toISOString()}.`;
      throw new AssemblyError('BEARER_TOKEN_EXPIRED', message);
    }
    const grants = (granted: string): boolean => granted === scope || scope.endsWith(`:${granted}`);
    if (content.scopes.length === 0 || content.scopes.some(grants)) return key;
    throw new AssemblyError(
      'INSUFFICIENT_AUTH_SCOPE',
      `The bearer token lacks the scope ${scope}.`,
    );
  }
}
