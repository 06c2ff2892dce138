import { z } from 'zod';
import { fileRecordSchema, metaSchema } from './file.ts';
import { taskSchema } from './step.ts';

export const assemblyInfoSchema = z.object({
  id: z.string(),
  workspace: z.string(),
  authKey: z.string(),
  region: z.string(),
  parentId: z.string().nullable(),
  /** Where the api that took it is reached, so that a worker can fill in `${file.url}`. */
  publicUrl: z.string(),
});
export type AssemblyInfo = z.infer<typeof assemblyInfoSchema>;

const jobInputSchema = z.object({
  file: fileRecordSchema,
  step: z.string(),
  role: z.string().nullable(),
});
export type JobInput = z.infer<typeof jobInputSchema>;

const stageSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('part'), part: metaSchema, count: z.number() }),
  z.object({ kind: z.literal('gather'), files: z.array(fileRecordSchema) }),
]);

/** One run of one step. It holds all that a worker needs, so a worker never reads the log. */
export const jobSchema = z.object({
  id: z.string(),
  assembly: assemblyInfoSchema,
  fields: metaSchema,
  task: taskSchema,
  /** None for an import. */
  inputs: z.array(jobInputSchema),
  /** Only of the jobs that a job was split into. */
  stage: stageSchema.optional(),
  /** When it became ready. This is `${date.now}` in every attempt. */
  readyAt: z.number(),
});
export type Job = z.infer<typeof jobSchema>;
