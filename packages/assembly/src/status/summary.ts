import { z } from 'zod';
import { errorCodeSchema } from '../errors.ts';
import type { Opened } from '../events.ts';
import { withoutUserInfo } from '../urls.ts';
import { bytesUsageOf, inputCountOf, timesOf, uploadProgressOf } from './figures.ts';
import type { History } from './history.ts';
import { headOf, warningsOf } from './render.ts';
import { okCodeSchema, type OkCode } from './status.ts';

export const STATES = [
  'uploading',
  'executing',
  'completed',
  'canceled',
  'request_aborted',
  'failed',
] as const;
export type State = (typeof STATES)[number];

const STATE_OF: Record<OkCode, State> = {
  ASSEMBLY_UPLOADING: 'uploading',
  ASSEMBLY_EXECUTING: 'executing',
  ASSEMBLY_COMPLETED: 'completed',
  ASSEMBLY_CANCELED: 'canceled',
  REQUEST_ABORTED: 'request_aborted',
};

const MAX_LISTED_NAMES = 20;
const MAX_TEXT_LENGTH = 1000;
const maybeText = z.string().nullable();

/** An item of the list of assemblies. */
export const listItemSchema = z.object({
  id: z.string(),
  ok: okCodeSchema.nullable(),
  error: errorCodeSchema.nullable(),
  created: z.string().describe('RFC 3339.'),
  created_ts: z.int().describe('Epoch seconds.'),
  parent_id: maybeText,
  account_id: z.string(),
  template_id: maybeText,
  template_name: maybeText,
  region: z.string(),
  notify_url: maybeText,
  redirect_url: maybeText,
  files: z.string().describe(`The names of the first ${MAX_LISTED_NAMES} uploads, as JSON.`),
  warning_count: z.int(),
  num_input_files: z.int(),
  execution_start: maybeText.describe('RFC 3339.'),
  execution_duration: z.number().nullable(),
  upload_duration: z.number(),
  bytes_usage: z.int(),
  bytes_expected: z.int(),
  bytes_received: z.int(),
});
export type ListItem = z.infer<typeof listItemSchema>;

/** What the index keeps of an assembly. Its size has a bound, however many files there are. */
export const summarySchema = z.object({
  id: z.string(),
  workspace: z.string(),
  state: z.enum(STATES),
  createdAt: z.number(),
  /** What keywords are looked for in besides the item: the fields and the error message. */
  text: z.string(),
  jobCount: z.number(),
  item: listItemSchema,
});
export type Summary = z.infer<typeof summarySchema>;

export function stateOf(history: History): State {
  const { ok } = headOf(history, false);
  return ok ? STATE_OF[ok] : 'failed';
}

export function isFinal(state: State): boolean {
  return state !== 'uploading' && state !== 'executing';
}

export function summarize(history: History, opened: Opened, now: number): Summary {
  const { assembly, template, notify, redirectUrl } = opened;
  const { ok = null, error = null, message } = headOf(history, false);
  const times = timesOf(history, opened, now);
  const names = history.uploads.slice(0, MAX_LISTED_NAMES).map(({ name }) => clip(name));
  const item: ListItem = {
    id: assembly.id,
    ok,
    error,
    created: new Date(opened.at).toISOString(),
    created_ts: Math.floor(opened.at / 1000),
    parent_id: assembly.parentId,
    account_id: assembly.authKey,
    template_id: template?.id ?? null,
    template_name: template?.name ?? null,
    region: assembly.region,
    notify_url: notify && clip(withoutUserInfo(notify.url)),
    redirect_url: redirectUrl && clip(redirectUrl),
    files: JSON.stringify(names),
    warning_count: warningsOf(history, false).length,
    num_input_files: inputCountOf(history),
    execution_start: history.uploadedAt ? new Date(history.uploadedAt).toISOString() : null,
    execution_duration: times.execution_duration,
    upload_duration: times.upload_duration,
    bytes_usage: bytesUsageOf(history),
    ...uploadProgressOf(history),
  };
  return {
    id: assembly.id,
    workspace: assembly.workspace,
    state: stateOf(history),
    createdAt: opened.at,
    text: clip(JSON.stringify(history.started?.fields ?? {})) + (error ? clip(message) : ''),
    jobCount: history.reports.length,
    item,
  };
}

function clip(text: string): string {
  return text.slice(0, MAX_TEXT_LENGTH);
}
