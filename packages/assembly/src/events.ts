import { z } from 'zod';
import { HTTP_STATUS_OF, type ErrorCode } from './errors.ts';
import { fileRecordSchema, metaSchema } from './file.ts';
import { assemblyInfoSchema } from './job.ts';
import { stepSchema } from './step.ts';

const warningSchema = z.object({
  message: z.string(),
  /** May quote private instructions: only authenticated callers see it. */
  detail: z.string().optional(),
});
export type Warning = z.infer<typeof warningSchema>;

const failureSchema = z.object({
  code: z.enum(Object.keys(HTTP_STATUS_OF) as [ErrorCode, ...ErrorCode[]]),
  message: z.string(),
  reason: z.string().optional(),
  detail: z.string().optional(),
  step: z.string().optional(),
  previousStep: z.string().optional(),
});
export type Failure = z.infer<typeof failureSchema>;

const decisionSchema = z.object({ passed: z.boolean(), explanation: z.string() });
export type Decision = z.infer<typeof decisionSchema>;

/** Epoch milliseconds. */
const time = z.number();

/** The id is taken, and the request's body may still be arriving. */
const openedSchema = z.object({
  type: z.literal('opened'),
  at: time,
  assembly: assemblyInfoSchema,
  client: z.object({
    agent: z.string().nullable(),
    ip: z.string().nullable(),
    referer: z.string().nullable(),
    sdk: z.string().nullable(),
  }),
  /** The request's `params`, with secrets hidden. */
  params: z.string(),
  bytesExpected: z.number().nullable(),
  uploadDeadline: time,
});
export type Opened = z.infer<typeof openedSchema>;

/** The body has ended, so the steps and fields are final. */
const startedSchema = z.object({
  type: z.literal('started'),
  at: time,
  steps: z.array(stepSchema),
  fields: metaSchema,
  warnings: z.array(warningSchema),
  expectedUploads: z.number(),
  bytesReceived: z.number(),
  /** Counted from the last upload. */
  timeoutMs: z.number(),
  maxJobs: z.number(),
});
export type Started = z.infer<typeof startedSchema>;

const uploadedSchema = z.object({
  type: z.literal('uploaded'),
  at: time,
  files: z.array(fileRecordSchema),
});
export type Uploaded = z.infer<typeof uploadedSchema>;

/** A worker's word on a job. A job that ran twice reports twice, and the first report counts. */
const reportedSchema = z.object({
  type: z.literal('reported'),
  at: time,
  jobId: z.string(),
  step: z.string(),
  /** The job's first input. */
  input: z.object({ id: z.string(), name: z.string() }).nullable(),
  queuedMs: z.number(),
  ranMs: z.number(),
  files: z.array(fileRecordSchema),
  warnings: z.array(warningSchema),
  decisions: z.array(decisionSchema),
  failure: failureSchema.nullable(),
});
export type Reported = z.infer<typeof reportedSchema>;

const outcomeSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('completed') }),
  z.object({ kind: z.literal('canceled') }),
  z.object({ kind: z.literal('aborted'), message: z.string(), bytesReceived: z.number() }),
  z.object({ kind: z.literal('failed'), failure: failureSchema }),
]);
export type Outcome = z.infer<typeof outcomeSchema>;

/** The final state. Whatever follows the first one in a log doesn't count. */
const endedSchema = z.object({
  type: z.literal('ended'),
  at: time,
  outcome: outcomeSchema,
  warnings: z.array(warningSchema),
});
export type Ended = z.infer<typeof endedSchema>;

export const eventSchema = z.discriminatedUnion('type', [
  openedSchema,
  startedSchema,
  uploadedSchema,
  reportedSchema,
  endedSchema,
]);
export type AssemblyEvent = z.infer<typeof eventSchema>;
