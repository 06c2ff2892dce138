import { z } from 'zod';
import { FILE_TYPES } from './file-types.ts';

export const UPLOAD_STEP = ':original';

const sourceSchema = z.object({
  step: z.string(),
  /** The `as` of this entry. */
  role: z.string().nullable(),
  /** Only files from these form fields. Null: from any. */
  fields: z.array(z.string()).nullable(),
  /** Its files get no job of their own: they join the jobs of the other sources. */
  helps: z.boolean(),
});
export type Source = z.infer<typeof sourceSchema>;

/** What a worker needs of a step. */
export const taskSchema = z.object({
  name: z.string(),
  robot: z.string(),
  /** The robot's parameters as written. */
  params: z.record(z.string(), z.unknown()),
  /** Further ones from stored credentials, which are never interpolated. */
  credentials: z.record(z.string(), z.unknown()).optional(),
  /** Whether it comes from a template, so that a public error must not quote it. */
  isPrivate: z.boolean(),
  userMeta: z.unknown().optional(),
  outputMeta: z.unknown().optional(),
  /** `false` keeps every `${...}` as text; a map does so for the dotted paths set to `false`. */
  interpolate: z.union([z.boolean(), z.record(z.string(), z.boolean())]),
  /** Whether a failed job is noted and passed over, instead of failing the assembly. */
  ignoresErrors: z.boolean(),
});
export type Task = z.infer<typeof taskSchema>;

/** A step with every form of `use` and every default spelled out. */
export const stepSchema = z.object({
  task: taskSchema,
  service: z.string(),
  queue: z.enum(['live', 'batch']),
  /** None for uploads and imports. */
  sources: z.array(sourceSchema),
  /** Whether one job takes many files. */
  gathers: z.boolean(),
  /** Whether a job's files all derive from one original. */
  byOriginal: z.boolean(),
  /** Files of other types are skipped. Null: none are. */
  accepts: z.array(z.enum(FILE_TYPES)).nullable(),
  /** Whether its files are listed in `results`. */
  listed: z.boolean(),
  /** Whether a store step uses it. */
  feedsStore: z.boolean(),
  /** Whether it picks a reply of the CDN route, and so also takes files that are still growing. */
  serves: z.boolean().optional(),
});
export type Step = z.infer<typeof stepSchema>;

/** Reads `video_2` as the second `video`. */
export function splitRole(role: string): { kind: string; position: number | null } {
  const [, kind, position] = /^(.+)_(\d+)$/.exec(role) ?? [];
  return kind ? { kind, position: Number(position) } : { kind: role, position: null };
}
