import { flag, metaSchema } from '@millrace/assembly';
import { z } from 'zod';
import { nameSchema } from './shelf.ts';

export const templateParamsSchema = z.object({
  name: nameSchema.describe('Unique in the workspace. It can stand for the id.'),
  template: z
    .union([metaSchema, z.string()], 'an object with "steps", or its JSON')
    .optional()
    .describe('The instructions. Without it, they may stand beside `name`.'),
  require_signature_auth: flag().optional().describe('Whether only signed requests may use it.'),
});

export const templateViewSchema = z.object({
  id: z.string(),
  name: z.string(),
  content: metaSchema,
  require_signature_auth: z.literal([0, 1]),
  created: z.string(),
  modified: z.string(),
  last_used: z.string().nullable(),
});
export type TemplateView = z.infer<typeof templateViewSchema>;

export const credentialParamsSchema = z.object({
  name: nameSchema.describe("What a step's `credentials` refers to."),
  type: z.string().min(1).max(50).describe('The service, such as `http` or `s3`.'),
  content: z
    // An error would quote the value.
    .unknown()
    .describe('The parameters that it gives a step, as an object.'),
});

export const credentialViewSchema = z.object({
  id: z.string(),
  name: z.string(),
  type: z.string(),
  content: metaSchema,
  account_id: z.string(),
  created: z.string(),
  modified: z.string(),
});
export type CredentialView = z.infer<typeof credentialViewSchema>;
