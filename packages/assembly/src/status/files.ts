import type { Reported } from '../events.ts';
import type { FileObject, FileRecord } from '../file.ts';
import { UPLOAD_STEP } from '../step.ts';
import { seconds } from './figures.ts';
import type { History } from './history.ts';
import type { AssemblyStatus, ListedFile } from './status.ts';

export type Describe = (file: FileRecord) => FileObject;

// Clients diff `uploads` and `results` between reads, so both only ever grow at the end.

/** Undefined until that upload has its metadata. Listing stops there, and so keeps the order sent. */
export function uploadAt(
  history: History,
  index: number,
  describe: Describe,
): ListedFile | undefined {
  const upload = history.uploads[index];
  const report = upload && history.inspections.get(upload.id);
  if (!upload || !(report ?? history.ended)) return undefined;
  return listed(history, report?.files[0] ?? upload, report, describe);
}

export function resultAt(
  history: History,
  index: number,
  describe: Describe,
): [string, ListedFile] | undefined {
  const result = history.results.items[index];
  return result && [result.report.step, listed(history, result.file, result.report, describe)];
}

export function listFiles(
  history: History,
  describe: Describe,
): Pick<AssemblyStatus, 'uploads' | 'results'> {
  const uploads: ListedFile[] = [];
  for (const index of history.uploads.keys()) {
    const upload = uploadAt(history, index, describe);
    if (!upload) break;
    uploads.push(upload);
  }
  const results = new Map<string, ListedFile[]>();
  for (const { file, report } of history.results.items) {
    const files = results.get(report.step) ?? [];
    files.push(listed(history, file, report, describe));
    results.set(report.step, files);
  }
  return { uploads, results: Object.fromEntries(results) };
}

function listed(
  { steps, results }: History,
  file: FileRecord,
  report: Reported | undefined,
  describe: Describe,
): ListedFile {
  const location = file.location ?? results.locations.get(file.id);
  return Object.assign(describe(location ? { ...file, location } : file), {
    as: null,
    queue: steps.get(report?.step ?? UPLOAD_STEP)?.queue ?? 'live',
    queue_time: seconds(report?.queuedMs ?? 0),
    exec_time: seconds(report?.ranMs ?? 0),
    cost: 0,
  });
}
