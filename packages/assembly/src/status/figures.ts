import type { Opened } from '../events.ts';
import type { History } from './history.ts';
import type { AssemblyStatus } from './status.ts';

export function uploadProgressOf({
  opened,
  bodyBytes,
  tusUploads,
}: History): Pick<AssemblyStatus, 'bytes_received' | 'bytes_expected'> {
  const uploads = [...tusUploads.values()];
  return {
    bytes_received: bodyBytes + sum(uploads.map(({ offset }) => offset)),
    bytes_expected:
      (opened?.bytesExpected ?? bodyBytes) + sum(uploads.map(({ size, offset }) => size ?? offset)),
  };
}

/** A file that was passed on counts once. */
export function bytesUsageOf({ uploads, reports }: History): number {
  const files = [...uploads, ...reports.flatMap((report) => report.files)];
  return sum([...new Map(files.map((file) => [file.storageKey, file.size])).values()]);
}

export function inputCountOf({ uploads, reports }: History): number {
  return uploads.length + sum(reports.map(({ input, files }) => (input ? 0 : files.length)));
}

type TimeKey = `${'upload' | 'execution' | 'queue' | 'jobs_queue'}_duration`;

export function timesOf(
  { started, uploadedAt, ended, reports }: History,
  opened: Opened,
  now: number,
): Pick<AssemblyStatus, TimeKey | 'start_date' | 'execution_start' | 'last_job_completed'> {
  const end = ended?.at ?? now;
  const lastReport = reports.at(-1);
  const executionStart = started && uploadedAt;
  return {
    start_date: formatDate(opened.at),
    upload_duration: seconds((uploadedAt ?? end) - opened.at),
    execution_start: executionStart ? formatDate(executionStart) : null,
    execution_duration: executionStart ? seconds(end - executionStart) : null,
    queue_duration: seconds(reports[0]?.queuedMs ?? 0),
    jobs_queue_duration: seconds(sum(reports.map(({ queuedMs }) => queuedMs))),
    last_job_completed: lastReport ? formatDate(lastReport.at) : null,
  };
}

/** As `2020/01/09 12:02:08 GMT`. */
export function formatDate(time: number): string {
  const iso = new Date(time).toISOString();
  return `${iso.slice(0, 10).replaceAll('-', '/')} ${iso.slice(11, 19)} GMT`;
}

/** Never negative, although the two ends may come from different machines' clocks. */
export function seconds(milliseconds: number): number {
  return Math.max(0, milliseconds) / 1000;
}

export function sum(numbers: Iterable<number>): number {
  return [...numbers].reduce((total, number) => total + number, 0);
}
