import { z } from 'zod';
import { errorCodeSchema } from './errors.ts';
import { fileRecordSchema, metaSchema } from './file.ts';
import { assemblyInfoSchema } from './job.ts';
import { NOTIFICATION_OMISSIONS } from './notification.ts';
import { stepSchema } from './step.ts';

const warningSchema = z.object({
  message: z.string(),
  /** May quote private instructions: only authenticated callers see it. */
  detail: z.string().optional(),
});
export type Warning = z.infer<typeof warningSchema>;

const failureSchema = z.object({
  code: errorCodeSchema,
  message: z.string(),
  reason: z.string().optional(),
  detail: z.string().optional(),
  step: z.string().optional(),
  previousStep: z.string().optional(),
});
export type Failure = z.infer<typeof failureSchema>;

const decisionSchema = z.object({ passed: z.boolean(), explanation: z.string() });
export type Decision = z.infer<typeof decisionSchema>;

const templateCopySchema = z.object({ id: z.string(), name: z.string(), content: metaSchema });
export type TemplateCopy = z.infer<typeof templateCopySchema>;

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
  /** The trace context of the request, for later requests to join. */
  trace: z.record(z.string(), z.string()),
  /** The request's `params`, secrets and all, as a replay needs them. */
  params: metaSchema,
  /** Whether the caller proved to know the key's secret. */
  isTrusted: z.boolean(),
  /** As it stood then. */
  template: templateCopySchema.nullable(),
  notify: z.object({ url: z.string(), omit: z.array(z.enum(NOTIFICATION_OMISSIONS)) }).nullable(),
  redirectUrl: z.string().nullable(),
  maxFileBytes: z.number(),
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
  /** The names of the fields that only the template gave. */
  templateFields: z.array(z.string()),
  warnings: z.array(warningSchema),
  expectedUploads: z.number(),
  /** How many of those are to come after the body. */
  expectedTusUploads: z.number(),
  bytesReceived: z.number(),
  /** Counted from the last upload. */
  timeoutMs: z.number(),
  maxJobs: z.number(),
  /** How many jobs it may have in one queue at a time. Absent: all. */
  jobWindow: z.number().optional(),
  /** Uploaded and imported together. */
  maxFiles: z.number(),
});
export type Started = z.infer<typeof startedSchema>;

/** A resumable upload was created. */
const announcedSchema = z.object({
  type: z.literal('announced'),
  at: time,
  tusId: z.string(),
  /** Null while its length is deferred. */
  size: z.number().nullable(),
  metadata: z.record(z.string(), z.string().nullable()),
});
export type Announced = z.infer<typeof announcedSchema>;

/** How far a resumable upload has come, or with a null `tusId` the request's own body. */
const receivedSchema = z.object({
  type: z.literal('received'),
  at: time,
  tusId: z.string().nullable(),
  bytes: z.number(),
  /** Declares a length that was deferred. */
  size: z.number().optional(),
});

const terminatedSchema = z.object({ type: z.literal('terminated'), at: time, tusId: z.string() });

const uploadedSchema = z.object({
  type: z.literal('uploaded'),
  at: time,
  files: z.array(fileRecordSchema),
});

/** How far a job has come. */
const progressedSchema = z.object({
  type: z.literal('progressed'),
  at: time,
  jobId: z.string(),
  step: z.string(),
  originalId: z.string(),
  /** Of the step's work on that original, from 0 to 1. The shares of a split job's parts add up. */
  share: z.number(),
});
export type Progressed = z.infer<typeof progressedSchema>;

/** A job is writing this output, which can be read at its `liveUrl` meanwhile. */
const growingSchema = z.object({
  type: z.literal('growing'),
  at: time,
  jobId: z.string(),
  file: fileRecordSchema,
});

/** A worker's word on a job. A job that ran twice reports twice, and the first report counts. */
const reportedSchema = z.object({
  type: z.literal('reported'),
  at: time,
  jobId: z.string(),
  step: z.string(),
  /** The job's first input. Null for an import. */
  input: z.object({ id: z.string(), name: z.string(), originalId: z.string() }).nullable(),
  queuedMs: z.number(),
  ranMs: z.number(),
  files: z.array(fileRecordSchema),
  warnings: z.array(warningSchema),
  decisions: z.array(decisionSchema),
  failure: failureSchema.nullable(),
  /** Of the files that an import with `ignore_errors` went on without. */
  forgiven: z.array(failureSchema).optional(),
  /** The job is to be done in these parts instead. */
  parts: z.array(metaSchema).optional(),
  /** The job is one such part, so its files are for the job that gathers them. */
  isPart: z.boolean().optional(),
});
export type Reported = z.infer<typeof reportedSchema>;

const outcomeSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('completed') }),
  z.object({ kind: z.literal('canceled') }),
  z.object({ kind: z.literal('aborted'), message: z.string() }),
  z.object({ kind: z.literal('failed'), failure: failureSchema }),
]);
export type Outcome = z.infer<typeof outcomeSchema>;

/** The final state. Of what follows the first one in a log, only `notified` counts. */
const endedSchema = z.object({
  type: z.literal('ended'),
  at: time,
  outcome: outcomeSchema,
  warnings: z.array(warningSchema),
});
export type Ended = z.infer<typeof endedSchema>;

export function endedWith(outcome: Outcome): Ended {
  return { type: 'ended', at: Date.now(), outcome, warnings: [] };
}

/** One attempt to deliver a notification. */
const notifiedSchema = z.object({
  type: z.literal('notified'),
  at: time,
  notificationId: z.string(),
  /** Counts from 1. */
  attempt: z.number(),
  url: z.string(),
  durationMs: z.number(),
  responseCode: z.number().nullable(),
  responseData: z.string().nullable(),
  /** Null: the receiver took it. */
  error: z.string().nullable(),
  /** Null: there will be no further attempt. */
  retryAt: time.nullable(),
});
export type Notified = z.infer<typeof notifiedSchema>;

export const eventSchema = z.discriminatedUnion('type', [
  openedSchema,
  startedSchema,
  announcedSchema,
  receivedSchema,
  terminatedSchema,
  uploadedSchema,
  progressedSchema,
  growingSchema,
  reportedSchema,
  endedSchema,
  notifiedSchema,
]);
export type AssemblyEvent = z.infer<typeof eventSchema>;
