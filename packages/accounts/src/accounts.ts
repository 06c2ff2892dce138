import { randomBytes } from 'node:crypto';
import { randomId } from '@millrace/assembly';
import type { Bus, Mirror } from '@millrace/bus';
import { z } from 'zod';
import type { Credentials } from './configured-key.ts';

export const NOTIFICATION_ALGORITHMS = ['sha1', 'sha256', 'sha384'] as const;

const authKeySchema = z.object({
  key: z.string(),
  secret: z.string(),
  workspace: z.string(),
  description: z.string(),
  notificationAlgorithm: z.enum(NOTIFICATION_ALGORITHMS),
  /** Whether it is the key of the server's settings, which alone may manage other workspaces. */
  isAdmin: z.boolean(),
  createdAt: z.number(),
});
export type AuthKey = z.infer<typeof authKeySchema>;

const workspaceSchema = z.object({
  name: z.string(),
  requiresSignature: z.boolean(),
  createdAt: z.number(),
});
export type Workspace = z.infer<typeof workspaceSchema>;

export const KEYS = { name: 'keys', schema: authKeySchema };
export const WORKSPACES = { name: 'workspaces', schema: workspaceSchema };

type NewKey = Pick<AuthKey, 'workspace' | 'description' | 'notificationAlgorithm'>;

export class Accounts {
  private constructor(
    readonly keys: Mirror<AuthKey>,
    readonly workspaces: Mirror<Workspace>,
  ) {}

  static async open(bus: Bus): Promise<Accounts> {
    const [keys, workspaces] = await Promise.all([bus.mirror(KEYS), bus.mirror(WORKSPACES)]);
    return new Accounts(keys, workspaces);
  }

  /** Makes the settings' key the admin key. One that the settings named before stops working. */
  async installAdmin({ key, secret }: Credentials, workspace: string): Promise<void> {
    await this.ensureWorkspace(workspace);
    const {
      description = "From the server's settings",
      notificationAlgorithm = 'sha1',
      createdAt = Date.now(),
    } = (await this.keys.get(key)) ?? {};
    await this.keys.put(key, {
      key,
      secret,
      workspace,
      description,
      notificationAlgorithm,
      isAdmin: true,
      createdAt,
    });
    for (const other of this.keys.rows()) {
      if (other.isAdmin && other.key !== key) await this.keys.remove(other.key);
    }
  }

  /** Creates its workspace too, if that is new. */
  async createKey(details: NewKey): Promise<AuthKey> {
    await this.ensureWorkspace(details.workspace);
    const secret = randomBytes(20).toString('hex');
    const key = { ...details, key: randomId(), secret, isAdmin: false, createdAt: Date.now() };
    await this.keys.put(key.key, key);
    return key;
  }

  keysOf(workspace: string): AuthKey[] {
    const keys = this.keys.rows().filter((key) => key.workspace === workspace);
    return keys.sort((a, b) => a.createdAt - b.createdAt);
  }

  private async ensureWorkspace(name: string): Promise<void> {
    if (await this.workspaces.get(name)) return;
    await this.workspaces.put(name, { name, requiresSignature: false, createdAt: Date.now() });
  }
}
