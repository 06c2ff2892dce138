import { NOTIFICATION_ALGORITHMS } from '@millrace/accounts';
import { flag } from '@millrace/assembly';
import { z } from 'zod';

const WORKSPACE_ERROR = 'up to 63 lowercase letters, digits and dashes';

export const keyParamsSchema = z.object({
  workspace: z
    .string(WORKSPACE_ERROR)
    .regex(/^[a-z0-9][a-z0-9-]{0,62}$/, WORKSPACE_ERROR)
    .optional()
    .describe("By default the caller's own. Only the admin key may name another, new or not."),
  description: z.string().max(200).optional(),
  signature_algo: z
    .enum(NOTIFICATION_ALGORITHMS)
    .optional()
    .describe('Signs its notifications. By default `sha1`.'),
});

export const keyViewSchema = z.object({
  key: z.string(),
  secret: z.string().optional().describe('Only in the reply that creates the key.'),
  workspace: z.string(),
  description: z.string(),
  signature_algo: z.enum(NOTIFICATION_ALGORITHMS),
  is_admin: z.boolean(),
  created: z.string(),
});
export type KeyView = z.infer<typeof keyViewSchema>;

export const workspaceParamsSchema = z.object({
  require_signature_auth: flag().describe('Whether only signed requests may create assemblies.'),
});

export const workspaceViewSchema = z.object({
  name: z.string(),
  require_signature_auth: z.literal([0, 1]),
  created: z.string(),
});
export type WorkspaceView = z.infer<typeof workspaceViewSchema>;
