import { join } from 'node:path';
import { keptSecret } from '@millrace/secrets';
import type { Settings } from '@millrace/settings';

export interface Credentials {
  key: string;
  secret: string;
}

/** The file that holds the secret, or null where a setting gives it. */
export function secretFileOf({ authSecret, dataDir }: Settings): string | null {
  return authSecret ? null : join(dataDir, 'auth-secret');
}

/** The key from the settings, or else the one that was made on first start. */
export async function configuredKey(settings: Settings): Promise<Credentials> {
  const { authKey, authSecret, dataDir } = settings;
  if (!authKey) settings.requireSharedDisk('MILLRACE_AUTH_KEY');
  if (!authSecret) settings.requireSharedDisk('MILLRACE_AUTH_SECRET');
  return {
    key: authKey ?? (await keptSecret(join(dataDir, 'auth-key'), 16)),
    secret: authSecret ?? (await keptSecret(join(dataDir, 'auth-secret'), 20)),
  };
}
