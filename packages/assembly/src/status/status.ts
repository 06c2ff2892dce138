import { z } from 'zod';
import { errorCodeSchema } from '../errors.ts';
import { fileObjectSchema, metaSchema } from '../file.ts';

export const okCodeSchema = z.enum([
  'ASSEMBLY_UPLOADING',
  'ASSEMBLY_EXECUTING',
  'ASSEMBLY_COMPLETED',
  'ASSEMBLY_CANCELED',
  'REQUEST_ABORTED',
]);
export type OkCode = z.infer<typeof okCodeSchema>;

const text = z.string();
const maybeText = text.nullable();
const seconds = z.number().describe('Seconds.');
const date = text.describe('As `2020/01/09 12:02:08 GMT`.');
const privateText = text.optional().describe('Only for authenticated callers.');

const listedFileSchema = fileObjectSchema.extend({
  as: z.null(),
  queue: text,
  queue_time: seconds,
  exec_time: seconds,
  cost: z.int(),
});
export type ListedFile = z.infer<typeof listedFileSchema>;

const headSchema = z.object({
  ok: okCodeSchema.optional().describe('Absent if the assembly has failed.'),
  // Clients read even a null `error` as failure.
  error: errorCodeSchema.optional().describe('Absent unless the assembly has failed.'),
  http_code: z.int(),
  message: text,
  reason: text.optional(),
  detail: privateText,
  step: text.optional(),
  previousStep: text.optional(),
});
export type StatusHead = z.infer<typeof headSchema>;

const tusUploadSchema = z.object({
  filename: text,
  fieldname: text,
  user_meta: metaSchema,
  size: z.int(),
  offset: z.int(),
  finished: z.boolean(),
  upload_url: text,
});

const decisionSchema = z.object({
  step: text,
  file_id: text,
  file_name: text,
  passed: z.boolean(),
  explanation: text,
});

const attemptSchema = z.object({
  notification_id: text,
  url: text,
  start: date,
  duration: seconds,
  response_code: z.int().nullable(),
  error: maybeText,
});

/** The Assembly Status of the API. */
export const statusSchema = headSchema.extend({
  assembly_id: text,
  assembly_url: text,
  assembly_ssl_url: text,
  tus_url: text.describe('Where resumable uploads are created.'),
  websocket_url: text.describe('The address of live updates, less its query. It speaks SSE.'),
  update_stream_url: text,
  parent_id: maybeText.describe('The assembly that this one replays.'),
  account_id: text,
  account_name: text,
  account_slug: text,
  template_id: maybeText,
  template_name: maybeText,
  region: text,
  client_agent: maybeText,
  client_ip: maybeText,
  client_referer: maybeText,
  transloadit_client: maybeText,
  start_date: date,
  bytes_received: z.int(),
  bytes_expected: z.int(),
  bytes_usage: z.int().describe('The bytes of all uploads, imports and results.'),
  upload_duration: seconds,
  upload_meta_data_extracted: z.boolean(),
  execution_start: date.nullable(),
  execution_duration: seconds.nullable(),
  execution_progress: z.int().describe('An estimate, from 0 to 100.'),
  queue_duration: seconds,
  jobs_queue_duration: seconds,
  last_job_completed: date.nullable(),
  is_infinite: z.boolean(),
  has_dupe_jobs: z.boolean(),
  notify_url: maybeText,
  notify_start: date.nullable(),
  notify_status: z.enum(['processing', 'successful', 'failed']).nullable(),
  notify_response_code: z.int().nullable(),
  notify_response_data: maybeText.describe('Only for authenticated callers.'),
  notify_duration: seconds.nullable(),
  notify_error: maybeText,
  notify_attempts: z.array(attemptSchema).optional().describe('Only for authenticated callers.'),
  params: text.describe("The request's params as JSON, with secrets hidden."),
  template: maybeText.describe('Only for authenticated callers.'),
  merged_params: maybeText.describe('With a template, only for authenticated callers.'),
  fields: metaSchema,
  warnings: z.array(z.object({ level: z.literal('warning'), msg: text, detail: privateText })),
  ignored_errors: z.array(
    z.object({
      step: text,
      phase: z.enum(['execute', 'import']),
      error: errorCodeSchema,
      message: text,
    }),
  ),
  ignored_error_count: z.int(),
  num_input_files: z.int(),
  expected_tus_uploads: z.int(),
  started_tus_uploads: z.int(),
  finished_tus_uploads: z.int(),
  tus_uploads: z.array(tusUploadSchema),
  uploads: z.array(listedFileSchema),
  results: z.record(text, z.array(listedFileSchema)),
  decisions: z
    .array(decisionSchema)
    .optional()
    .describe('Why each file passed a filter or not. Only for authenticated callers.'),
});
export type AssemblyStatus = z.infer<typeof statusSchema>;

export function isRunning({ ok }: StatusHead): boolean {
  return ok === 'ASSEMBLY_UPLOADING' || ok === 'ASSEMBLY_EXECUTING';
}
