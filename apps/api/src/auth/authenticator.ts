import {
  AssemblyError,
  isObject,
  JsonSyntaxError,
  parseStrictJson,
  type JsonObject,
} from '@millrace/assembly';
import { Inject, Injectable } from '@nestjs/common';
import { CONFIGURED_KEY, type AuthKey } from './configured-key.ts';
import { checkExpiry, verifySignature } from './signature.ts';

/** A request's `params`, with the key that they name. Naming a key proves nothing: it is public. */
export interface Claim {
  text: string;
  params: JsonObject;
  auth: JsonObject;
  key: AuthKey;
}

@Injectable()
export class Authenticator {
  constructor(@Inject(CONFIGURED_KEY) private readonly configured: AuthKey) {}

  identify(text: string | undefined): Claim {
    if (text === undefined) {
      throw new AssemblyError('NO_PARAMS_FIELD', 'The request has no "params" field.');
    }
    const params = parseParams(text);
    const { auth } = params;
    if (!isObject(auth)) {
      throw new AssemblyError('NO_AUTH_PARAMETER', 'params needs "auth": {"key": "..."}.');
    }
    if (typeof auth.key !== 'string') {
      throw new AssemblyError('NO_AUTH_KEY_PARAMETER', 'params.auth needs a "key".');
    }
    if (auth.key !== this.configured.key) {
      const message = 'This server does not know the key in params.auth.key.';
      throw new AssemblyError('GET_ACCOUNT_UNKNOWN_AUTH_KEY', message);
    }
    if (auth.expires !== undefined && auth.expires !== null) checkExpiry(auth.expires, Date.now());
    return { text, params, auth, key: this.configured };
  }

  /** A signature is optional when creating an assembly, but a wrong one is always refused. */
  verifyIfSigned({ text, key }: Claim, signature: string | undefined): void {
    if (signature) verifySignature(text, signature, key.secret);
  }

  /**
   * The workspace whose secret the caller has shown to know, if any. Params that create an assembly
   * show nothing, signed or not, because apps hand those to browsers.
   */
  provenWorkspace(text: string | undefined, signature: string | undefined): string | null {
    if (!signature) return null;
    try {
      const { params, auth, key } = this.identify(text);
      verifySignature(text ?? '', signature, key.secret);
      const creates = 'steps' in params || 'template_id' in params;
      return creates || !auth.expires ? null : key.workspace;
    } catch (error) {
      // Knowing its id is enough to read an assembly, whatever else the caller sends.
      if (error instanceof AssemblyError) return null;
      throw error;
    }
  }
}

function parseParams(text: string): JsonObject {
  let params: unknown;
  try {
    params = parseStrictJson(text);
  } catch (error) {
    if (!(error instanceof JsonSyntaxError)) throw error;
    throw new AssemblyError('INVALID_PARAMS_FIELD', `params is not valid JSON: ${error.message}.`);
  }
  if (isObject(params)) return params;
  throw new AssemblyError('NO_OBJECT_PARAMS_FIELD', 'params must be a JSON object.');
}
