import { Accounts, type AuthKey } from '@millrace/accounts';
import { AssemblyError, isObject, withoutAbsent, type JsonObject } from '@millrace/assembly';
import { Settings } from '@millrace/settings';
import { Injectable } from '@nestjs/common';
import { parseJsonObject } from '../http/json-field.ts';
import { checkExpiry, verifySignature } from './signature.ts';
import { Tokens, type Scope } from './tokens.ts';

/** A request's `params`, with the key that they name. Naming a key proves nothing: it is public. */
export interface Claim {
  text: string;
  params: JsonObject;
  auth: JsonObject;
  key: AuthKey;
  /** The key of the request's bearer token. */
  bearer: AuthKey | null;
}

@Injectable()
export class Authenticator {
  constructor(
    private readonly accounts: Accounts,
    private readonly tokens: Tokens,
    private readonly settings: Settings,
  ) {}

  /** `scope` is what a bearer token must allow. */
  async identify(
    text: string | undefined,
    authorization: string | undefined,
    scope: Scope,
  ): Promise<Claim> {
    const bearer = await this.tokens.read(authorization, scope);
    if (text === undefined && !bearer) {
      throw new AssemblyError('NO_PARAMS_FIELD', 'The request has no "params" field.');
    }
    const params = parseJsonObject('params', text ?? '{}', this.settings.limits.maxJsonDepth);
    if (!isObject(params.auth) && !bearer) {
      throw new AssemblyError('NO_AUTH_PARAMETER', 'params needs "auth": {"key": "..."}.');
    }
    const auth = isObject(params.auth) ? withoutAbsent(params.auth) : {};
    const key = bearer ? keyOfBearer(bearer, auth) : await this.keyNamedIn(auth);
    if (auth.expires !== undefined) checkExpiry(auth.expires, Date.now());
    return { text: text ?? '', params, auth, key, bearer };
  }

  private async keyNamedIn({ key: name }: JsonObject): Promise<AuthKey> {
    if (typeof name !== 'string') {
      throw new AssemblyError('NO_AUTH_KEY_PARAMETER', 'params.auth needs a "key".');
    }
    const key = await this.accounts.keys.get(name);
    if (key) return key;
    const message = 'This server does not know the key in params.auth.key, or has revoked it.';
    throw new AssemblyError('GET_ACCOUNT_UNKNOWN_AUTH_KEY', message);
  }
}

function keyOfBearer(key: AuthKey, auth: JsonObject): AuthKey {
  if (auth.key === undefined || auth.key === '' || auth.key === key.key) return key;
  const message = 'params.auth.key names another key than the bearer token was made for.';
  throw new AssemblyError('BEARER_TOKEN_AUTH_KEY_MISMATCH', message);
}

/** A wrong signature is refused even where none is needed. */
export function verifyIfSigned({ text, key }: Claim, signature: string | undefined): void {
  if (signature) verifySignature(text, signature, key.secret);
}

/** Throws unless the caller has shown to know the secret. `why` says what calls for that. */
export function requireProof(claim: Claim, signature: string | undefined, why: string): void {
  if (claim.bearer) return;
  if (claim.auth.expires === undefined) {
    const message = `${why}, so params.auth needs "expires", and the request a "signature".`;
    throw new AssemblyError('NO_AUTH_EXPIRES_PARAMETER', message);
  }
  if (!signature)
    throw new AssemblyError('NO_SIGNATURE_FIELD', `${why}, and the request has no "signature".`);
  verifyIfSigned(claim, signature);
}
