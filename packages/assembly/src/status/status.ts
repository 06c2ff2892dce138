import type { ErrorCode } from '../errors.ts';
import type { FileObject, Meta } from '../file.ts';

export type OkCode =
  | 'ASSEMBLY_UPLOADING'
  | 'ASSEMBLY_EXECUTING'
  | 'ASSEMBLY_COMPLETED'
  | 'ASSEMBLY_CANCELED'
  | 'REQUEST_ABORTED';

export interface ListedFile extends FileObject {
  as: null;
  queue: string;
  queue_time: number;
  exec_time: number;
  cost: number;
}

/** A healthy status has no `error` key at all: clients read even a null one as failure. */
export interface StatusHead {
  ok?: OkCode;
  error?: ErrorCode;
  http_code: number;
  message: string;
  reason?: string;
  detail?: string;
  step?: string;
  previousStep?: string;
}

export interface StatusWarning {
  level: 'warning';
  msg: string;
  detail?: string;
}

export interface IgnoredError {
  step: string;
  phase: 'execute' | 'import';
  error: ErrorCode;
  message: string;
}

export interface StatusDecision {
  step: string;
  file_id: string;
  file_name: string;
  passed: boolean;
  explanation: string;
}

/** The Assembly Status of the API. Durations are seconds. */
export interface AssemblyStatus extends StatusHead {
  assembly_id: string;
  assembly_url: string;
  assembly_ssl_url: string;
  parent_id: string | null;
  account_id: string;
  account_name: string;
  account_slug: string;
  template_id: string | null;
  template_name: string | null;
  region: string;
  client_agent: string | null;
  client_ip: string | null;
  client_referer: string | null;
  transloadit_client: string | null;
  start_date: string;
  bytes_received: number;
  bytes_expected: number;
  bytes_usage: number;
  upload_duration: number;
  upload_meta_data_extracted: boolean;
  execution_start: string | null;
  execution_duration: number | null;
  queue_duration: number;
  jobs_queue_duration: number;
  last_job_completed: string | null;
  is_infinite: boolean;
  has_dupe_jobs: boolean;
  notify_url: string | null;
  params: string;
  template: string | null;
  merged_params: string;
  fields: Meta;
  warnings: StatusWarning[];
  ignored_errors: IgnoredError[];
  ignored_error_count: number;
  num_input_files: number;
  uploads: ListedFile[];
  results: Record<string, ListedFile[]>;
  /** Only for authenticated callers. */
  decisions?: StatusDecision[];
}

export function isRunning({ ok }: StatusHead): boolean {
  return ok === 'ASSEMBLY_UPLOADING' || ok === 'ASSEMBLY_EXECUTING';
}
