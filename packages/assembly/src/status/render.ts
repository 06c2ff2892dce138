import type { Opened, Reported } from '../events.ts';
import { TUS_PATH, UPDATES_PATH } from '../urls.ts';
import { ExecutionProgress } from './execution-progress.ts';
import { bytesUsageOf, inputCountOf, timesOf, uploadProgressOf } from './figures.ts';
import { listFiles, type Describe } from './files.ts';
import type { History } from './history.ts';
import { notificationOf } from './notify-fields.ts';
import { instructionsOf } from './shown-instructions.ts';
import type { AssemblyStatus, OkCode, StatusHead } from './status.ts';
import { listTusUploads } from './tus-uploads.ts';

export interface View {
  publicUrl: string;
  describe: Describe;
  /** Whether the caller may see what quotes the instructions. */
  authenticated: boolean;
  now: number;
}

export function renderStatus(history: History, opened: Opened, view: View): AssemblyStatus {
  const { assembly, client, template } = opened;
  const { publicUrl, authenticated } = view;
  const assemblyUrl = `${publicUrl}/assemblies/${assembly.id}`;
  const ignoredErrors = ignoredErrorsOf(history);
  return {
    ...headOf(history, authenticated),
    assembly_id: assembly.id,
    assembly_url: assemblyUrl,
    assembly_ssl_url: assemblyUrl,
    tus_url: `${publicUrl}${TUS_PATH}/`,
    websocket_url: `${publicUrl}${UPDATES_PATH}`,
    update_stream_url: `${publicUrl}${UPDATES_PATH}?assembly=${assembly.id}`,
    parent_id: assembly.parentId,
    account_id: assembly.authKey,
    account_name: assembly.workspace,
    account_slug: assembly.workspace,
    template_id: template?.id ?? null,
    template_name: template?.name ?? null,
    region: assembly.region,
    client_agent: client.agent,
    client_ip: client.ip,
    client_referer: client.referer,
    transloadit_client: client.sdk,
    bytes_usage: bytesUsageOf(history),
    upload_meta_data_extracted: hasAllMetadata(history),
    execution_progress: new ExecutionProgress(history).read().progress_combined,
    is_infinite: false,
    has_dupe_jobs: false,
    warnings: warningsOf(history, authenticated),
    ignored_errors: ignoredErrors,
    ignored_error_count: ignoredErrors.length,
    num_input_files: inputCountOf(history),
    decisions: authenticated ? history.reports.flatMap(decisionsOf) : undefined,
    ...uploadProgressOf(history),
    ...timesOf(history, opened, view.now),
    ...notificationOf(history, opened, authenticated),
    ...instructionsOf(history, opened, authenticated),
    ...listTusUploads(history, publicUrl),
    ...listFiles(history, view.describe),
  };
}

export function hasAllMetadata({ inspections, started }: History): boolean {
  return inspections.size === started?.expectedUploads;
}

export function headOf({ ended, isUploading }: History, authenticated: boolean): StatusHead {
  const ok = (code: OkCode, message: string): StatusHead => ({ ok: code, http_code: 200, message });
  const outcome = ended?.outcome;
  switch (outcome?.kind) {
    case undefined:
      return isUploading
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

/** A warning that many jobs give is listed once. */
export function warningsOf(
  { started, reports, ended }: History,
  authenticated: boolean,
): AssemblyStatus['warnings'] {
  const warnings = [
    ...(started?.warnings ?? []),
    ...reports.flatMap((report) => report.warnings),
    ...(ended?.warnings ?? []),
  ];
  const byMessage = new Map<string, AssemblyStatus['warnings'][number]>();
  for (const { message, detail } of warnings) {
    if (byMessage.has(message)) continue;
    byMessage.set(message, { level: 'warning', msg: message, ...(authenticated && { detail }) });
  }
  return [...byMessage.values()];
}

function ignoredErrorsOf({ started, reports }: History): AssemblyStatus['ignored_errors'] {
  const forgiving = new Set(
    started?.steps.filter(({ task }) => task.ignoresErrors).map(({ task }) => task.name),
  );
  return reports.flatMap(({ step, input, failure, forgiven = [] }) => {
    if (!forgiving.has(step)) return [];
    const phase = input ? ('execute' as const) : ('import' as const);
    const failures = failure ? [failure] : forgiven;
    return failures.map(({ code, message }) => ({ step, phase, error: code, message }));
  });
}

function decisionsOf({
  step,
  input,
  decisions,
}: Reported): NonNullable<AssemblyStatus['decisions']> {
  if (!input) return [];
  return decisions.map((decision) => ({
    step,
    file_id: input.id,
    file_name: input.name,
    ...decision,
  }));
}
