import {
  listItemSchema,
  statusSchema,
  stepProgressSchema,
  TUS_PATH,
  UPDATES_PATH,
} from '@millrace/assembly';
import { z } from 'zod';
import { notificationParamsSchema } from '../assemblies/notifications.controller.ts';
import { replayParamsSchema } from '../assemblies/replay.controller.ts';
import { cdnUrlParamsSchema } from '../cdn/cdn-urls.controller.ts';
import {
  keyParamsSchema,
  keyViewSchema,
  workspaceParamsSchema,
  workspaceViewSchema,
} from '../keys/schemas.ts';
import { assemblyListingSchema } from '../reports/list.controller.ts';
import { billSchema, queuesSchema } from '../reports/reports.controller.ts';
import { lintParamsSchema, lintSchema } from '../templates/lint.controller.ts';
import {
  credentialParamsSchema,
  credentialViewSchema,
  templateParamsSchema,
  templateViewSchema,
} from '../templates/schemas.ts';
import { shelfListingSchema } from '../templates/shelf.ts';

export interface Operation {
  /** As `GET /assemblies/{id}`. */
  route: string;
  summary: string;
  /** What its `params` holds besides `auth`. Present on the routes that need a signature or a token. */
  params?: z.ZodObject | 'instructions';
  /** By name, with what each means. */
  query?: Record<string, string>;
  /** The JSON of a reply, or the media type of one that is none. */
  reply?: z.ZodType | string;
  status?: number;
}

const none = z.object({});
const done = z.object({ ok: z.string(), message: z.string() });
const pageOf = (item: z.ZodType): z.ZodType => z.object({ items: z.array(item), count: z.int() });
const template = done.extend(templateViewSchema.shape);
const savedTemplate = template.extend({
  warnings: z.array(z.string()).describe('What `lint` says of it.'),
});
const credential = done.extend({ credential: credentialViewSchema });
const key = done.extend({ auth_key: keyViewSchema });
const replaying = done.extend({
  success: z.boolean(),
  assembly_id: z.string(),
  assembly_url: z.string(),
  assembly_ssl_url: z.string(),
});
const token = z.object({
  access_token: z.string(),
  token_type: z.literal('Bearer'),
  expires_in: z.int(),
  auth_key: z.string(),
  workspace: z.string(),
});

const creation = {
  params: 'instructions',
  query: {
    wait: '`true` answers when the assembly has ended.',
    redirect: '`false` ignores `redirect_url`.',
  },
  reply: statusSchema,
} as const;

/** Every route, by the section that it is shown in. */
export const OPERATIONS: Readonly<Record<string, readonly Operation[]>> = {
  Assemblies: [
    { route: 'POST /assemblies', summary: 'Create an assembly', ...creation },
    {
      route: 'POST /assemblies/{id}',
      summary: 'Create one under an id of 32 hex digits',
      ...creation,
    },
    {
      route: 'GET /assemblies/{id}',
      summary: 'Read its status. The id suffices; a signature or token shows more',
      query: { callback: 'Answers as JSONP.', method: 'With `callback`, `delete` cancels.' },
      reply: statusSchema,
    },
    { route: 'DELETE /assemblies/{id}', summary: 'Cancel it', reply: statusSchema },
    {
      route: 'GET /assemblies',
      summary: 'List them, newest first',
      params: assemblyListingSchema,
      reply: pageOf(listItemSchema),
    },
    {
      route: 'GET /assemblies/{id}/steps',
      summary: 'Read its graph, with the state and timings of each step',
      params: none,
      reply: done.extend({ steps: z.array(stepProgressSchema) }),
    },
    {
      route: 'POST /assemblies/{id}/replay',
      summary: 'Run its uploads again',
      params: replayParamsSchema,
      reply: replaying,
    },
    {
      route: 'POST /assembly_notifications/{id}/replay',
      summary: 'Send its notification again',
      params: notificationParamsSchema,
      reply: done.extend({ success: z.boolean(), notification_id: z.string() }),
    },
    {
      route: `GET ${UPDATES_PATH}`,
      summary: 'Follow it live',
      query: { assembly: 'Its id.' },
      reply: 'text/event-stream',
    },
    {
      route: 'GET /files/{token}/{name}',
      summary: 'Download an upload or a result, with ranges',
      reply: '*/*',
    },
  ],
  CDN: [
    {
      route: 'GET /cdn/{workspace}/{template}/{input}',
      summary: "Get the file that a template's `/file/serve` step picks",
      query: {
        auth_key: 'The key that signed the URL.',
        exp: 'When the URL expires, in milliseconds since 1970.',
        sig: '`sha256:` and the HMAC of the URL.',
      },
      reply: '*/*',
    },
    {
      route: 'POST /cdn_urls',
      summary: 'Build and sign such a URL',
      params: cdnUrlParamsSchema,
      reply: done.extend({ url: z.string() }),
    },
  ],
  Uploads: [
    {
      route: `POST ${TUS_PATH}`,
      summary: 'Create a tus upload, with `assembly_url` in its metadata',
      status: 201,
    },
    { route: `HEAD ${TUS_PATH}/{id}`, summary: 'Read its offset' },
    { route: `PATCH ${TUS_PATH}/{id}`, summary: 'Add bytes to it', status: 204 },
    { route: `DELETE ${TUS_PATH}/{id}`, summary: 'Terminate it', status: 204 },
    {
      route: 'POST /assemblies/{id}/reserve_file',
      summary: 'Ask whether a file would be taken',
      query: { size: 'In bytes.' },
      reply: done,
    },
    {
      route: 'POST /assemblies/{id}/add_file',
      summary: 'Have an announced file fetched from a URL',
      query: {
        s3Url: 'Where it is.',
        filename: 'Its name.',
        fieldname: 'Its form field.',
        size: 'In bytes.',
      },
      reply: done,
    },
  ],
  Templates: [
    {
      route: 'POST /templates',
      summary: 'Create a template',
      params: templateParamsSchema,
      reply: savedTemplate,
    },
    {
      route: 'GET /templates',
      summary: 'List them',
      params: shelfListingSchema,
      reply: pageOf(templateViewSchema),
    },
    { route: 'GET /templates/{id}', summary: 'Read one', params: none, reply: template },
    {
      route: 'PUT /templates/{id}',
      summary: 'Edit one',
      params: templateParamsSchema.partial(),
      reply: savedTemplate,
    },
    { route: 'DELETE /templates/{id}', summary: 'Delete one', params: none, reply: done },
    {
      route: 'POST /instructions/lint',
      summary: 'Check instructions without running them',
      params: lintParamsSchema,
      reply: done.extend(lintSchema.shape),
    },
  ],
  'Template credentials': [
    {
      route: 'POST /template_credentials',
      summary: 'Store credentials',
      params: credentialParamsSchema,
      reply: credential,
    },
    {
      route: 'GET /template_credentials',
      summary: 'List them',
      params: shelfListingSchema,
      reply: done.extend({ credentials: z.array(credentialViewSchema), count: z.int() }),
    },
    {
      route: 'GET /template_credentials/{id}',
      summary: 'Read them',
      params: none,
      reply: credential,
    },
    {
      route: 'PUT /template_credentials/{id}',
      summary: 'Edit them',
      params: credentialParamsSchema.partial(),
      reply: credential,
    },
    {
      route: 'DELETE /template_credentials/{id}',
      summary: 'Delete them',
      params: none,
      reply: done,
    },
  ],
  Keys: [
    {
      route: 'POST /token',
      summary: "Trade a key and secret (HTTP Basic), or a login link's code, for a bearer token",
      reply: token,
    },
    {
      route: 'POST /auth_keys',
      summary: 'Create a key, and its workspace if that is new',
      params: keyParamsSchema,
      reply: key,
    },
    {
      route: 'GET /auth_keys',
      summary: "List a workspace's keys",
      params: keyParamsSchema.pick({ workspace: true }),
      reply: done.extend({ auth_keys: z.array(keyViewSchema) }),
    },
    {
      route: 'PUT /auth_keys/{key}',
      summary: 'Edit a key',
      params: keyParamsSchema.omit({ workspace: true }),
      reply: key,
    },
    { route: 'DELETE /auth_keys/{key}', summary: 'Revoke a key', params: none, reply: done },
    {
      route: 'GET /workspaces',
      summary: 'List workspaces',
      params: none,
      reply: done.extend({ workspaces: z.array(workspaceViewSchema) }),
    },
    {
      route: 'PUT /workspaces/{name}',
      summary: 'Edit a workspace',
      params: workspaceParamsSchema,
      reply: done.extend({ workspace: workspaceViewSchema }),
    },
    {
      route: 'DELETE /workspaces/{name}',
      summary: 'Remove one, with its keys, templates and credentials',
      params: none,
      reply: done,
    },
  ],
  Server: [
    {
      route: 'GET /bill/{month}',
      summary: "A month's usage, as YYYY-MM",
      params: none,
      reply: done.extend(billSchema.shape),
    },
    {
      route: 'GET /queues',
      summary: 'The wait in each queue',
      reply: done.extend({ queues: queuesSchema }),
    },
    { route: 'GET /console', summary: 'The web console', reply: 'text/html' },
    { route: 'GET /healthz', summary: 'Whether the process is alive' },
    { route: 'GET /readyz', summary: 'Whether assemblies can run' },
    {
      route: 'GET /metrics',
      summary: 'Metrics for Prometheus. A public server asks for the admin key.',
      params: none,
      reply: 'text/plain',
    },
    { route: 'GET /openapi.json', summary: 'This document', reply: 'application/json' },
    {
      route: 'GET /instructions.schema.json',
      summary: 'The JSON Schema of instructions',
      reply: 'application/json',
    },
  ],
};
