import type { Opened, Outcome, Reported } from '../events.ts';
import { UPLOAD_STEP } from '../step.ts';
import { listFiles, type Describe } from './files.ts';
import type { History } from './history.ts';
import type {
  AssemblyStatus,
  IgnoredError,
  OkCode,
  StatusDecision,
  StatusHead,
  StatusWarning,
} from './status.ts';

export interface View {
  assemblyUrl: string;
  describe: Describe;
  /** Whether the caller may see what quotes the instructions. */
  authenticated: boolean;
  now: number;
}

export function renderStatus(history: History, opened: Opened, view: View): AssemblyStatus {
  const { assembly, client } = opened;
  const reports = [...history.reports.values()];
  const ignoredErrors = ignoredErrorsOf(history, reports);
  const handledUploads = reports.filter(({ step }) => step === UPLOAD_STEP).length;
  return {
    ...headOf(history, view.authenticated),
    assembly_id: assembly.id,
    assembly_url: view.assemblyUrl,
    assembly_ssl_url: view.assemblyUrl,
    parent_id: assembly.parentId,
    account_id: assembly.authKey,
    account_name: assembly.workspace,
    account_slug: assembly.workspace,
    template_id: null,
    template_name: null,
    region: assembly.region,
    client_agent: client.agent,
    client_ip: client.ip,
    client_referer: client.referer,
    transloadit_client: client.sdk,
    ...bytesOf(history, opened, reports),
    ...timesOf(history, opened, reports, view.now),
    upload_meta_data_extracted: handledUploads === history.started?.expectedUploads,
    is_infinite: false,
    has_dupe_jobs: false,
    notify_url: null,
    params: opened.params,
    template: null,
    merged_params: opened.params,
    fields: history.started?.fields ?? {},
    warnings: warningsOf(history, reports, view.authenticated),
    ignored_errors: ignoredErrors,
    ignored_error_count: ignoredErrors.length,
    num_input_files: history.uploads.size,
    ...listFiles(history, view.describe),
    ...(view.authenticated && { decisions: reports.flatMap(decisionsOf) }),
  };
}

function headOf({ ended, uploadedAt }: History, authenticated: boolean): StatusHead {
  const ok = (code: OkCode, message: string): StatusHead => ({ ok: code, http_code: 200, message });
  const outcome: Outcome | undefined = ended?.outcome;
  switch (outcome?.kind) {
    case undefined:
      return uploadedAt === undefined
        ? ok('ASSEMBLY_UPLOADING', 'The files are being uploaded.')
        : ok('ASSEMBLY_EXECUTING', 'The steps are running.');
    case 'completed':
      return ok('ASSEMBLY_COMPLETED', 'The assembly is complete.');
    case 'canceled':
      return ok('ASSEMBLY_CANCELED', 'The assembly was canceled.');
    case 'aborted':
      return ok('REQUEST_ABORTED', outcome.message);
    case 'failed': {
      const { code, detail, ...failure } = outcome.failure;
      return { error: code, http_code: 200, ...failure, ...(authenticated && { detail }) };
    }
  }
}

function bytesOf(
  { started, ended, uploads }: History,
  opened: Opened,
  reports: readonly Reported[],
): Pick<AssemblyStatus, 'bytes_received' | 'bytes_expected' | 'bytes_usage'> {
  const beforeAbort = ended?.outcome.kind === 'aborted' ? ended.outcome.bytesReceived : 0;
  const received = started?.bytesReceived ?? beforeAbort;
  const files = [...uploads.values(), ...reports.flatMap((report) => report.files)];
  const sizes = new Map(files.map((file) => [file.storageKey, file.size]));
  return {
    bytes_received: received,
    bytes_expected: opened.bytesExpected ?? received,
    bytes_usage: sum([...sizes.values()]),
  };
}

type TimeKey = `${'upload' | 'execution' | 'queue' | 'jobs_queue'}_duration`;

function timesOf(
  { started, uploadedAt, ended }: History,
  opened: Opened,
  reports: readonly Reported[],
  now: number,
): Pick<AssemblyStatus, TimeKey | 'start_date' | 'execution_start' | 'last_job_completed'> {
  const end = ended?.at ?? now;
  const lastReport = reports.at(-1);
  return {
    start_date: formatDate(opened.at),
    upload_duration: seconds((uploadedAt ?? end) - opened.at),
    execution_start: started ? formatDate(started.at) : null,
    execution_duration: started ? seconds(end - started.at) : null,
    queue_duration: seconds(reports[0]?.queuedMs ?? 0),
    jobs_queue_duration: seconds(sum(reports.map(({ queuedMs }) => queuedMs))),
    last_job_completed: lastReport ? formatDate(lastReport.at) : null,
  };
}

/** A warning that many jobs give is listed once. */
function warningsOf(
  { started, ended }: History,
  reports: readonly Reported[],
  authenticated: boolean,
): StatusWarning[] {
  const warnings = [
    ...(started?.warnings ?? []),
    ...reports.flatMap((report) => report.warnings),
    ...(ended?.warnings ?? []),
  ];
  const byMessage = new Map<string, StatusWarning>();
  for (const { message, detail } of warnings) {
    if (byMessage.has(message)) continue;
    byMessage.set(message, { level: 'warning', msg: message, ...(authenticated && { detail }) });
  }
  return [...byMessage.values()];
}

function ignoredErrorsOf({ started }: History, reports: readonly Reported[]): IgnoredError[] {
  const forgiving = new Set(
    started?.steps.filter(({ task }) => task.ignoresErrors).map(({ task }) => task.name),
  );
  return reports.flatMap(({ step, input, failure }): IgnoredError[] =>
    failure && forgiving.has(step)
      ? [{ step, phase: input ? 'execute' : 'import', error: failure.code, message: failure.message }]
      : [],
  );
}

function decisionsOf({ step, input, decisions }: Reported): StatusDecision[] {
  if (!input) return [];
  return decisions.map((decision) => ({
    step,
    file_id: input.id,
    file_name: input.name,
    ...decision,
  }));
}

/** As `2020/01/09 12:02:08 GMT`. */
function formatDate(time: number): string {
  const iso = new Date(time).toISOString();
  return `${iso.slice(0, 10).replaceAll('-', '/')} ${iso.slice(11, 19)} GMT`;
}

/** Never negative, although the two ends may come from different machines' clocks. */
function seconds(milliseconds: number): number {
  return Math.max(0, milliseconds) / 1000;
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
