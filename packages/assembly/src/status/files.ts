import type { Reported } from '../events.ts';
import type { FileObject, FileRecord } from '../file.ts';
import { UPLOAD_STEP } from '../step.ts';
import type { History } from './history.ts';
import type { AssemblyStatus, ListedFile } from './status.ts';

export type Describe = (file: FileRecord) => FileObject;

/**
 * Clients diff both lists between reads, so they only ever grow at the end. An upload is listed
 * once it and all before it have their metadata, which also keeps them in the order sent.
 */
export function listFiles(
  history: History,
  describe: Describe,
): Pick<AssemblyStatus, 'uploads' | 'results'> {
  const steps = new Map(history.started?.steps.map((step) => [step.task.name, step]));
  const list = (file: FileRecord, report?: Reported): ListedFile => ({
    ...describe(file),
    as: null,
    queue: steps.get(report?.step ?? UPLOAD_STEP)?.queue ?? 'live',
    queue_time: (report?.queuedMs ?? 0) / 1000,
    exec_time: (report?.ranMs ?? 0) / 1000,
    cost: 0,
  });

  const handled = new Map<string, Reported>();
  const results = new Map<string, ListedFile[]>();
  for (const report of history.reports.values()) {
    if (report.step === UPLOAD_STEP && report.input) handled.set(report.input.id, report);
    if (!steps.get(report.step)?.listed || report.files.length === 0) continue;
    const files = results.get(report.step) ?? [];
    for (const file of report.files) files.push(list(file, report));
    results.set(report.step, files);
  }

  const uploads: ListedFile[] = [];
  for (const upload of history.uploads.values()) {
    const report = handled.get(upload.id);
    if (!report && !history.ended) break;
    uploads.push(list(report?.files[0] ?? upload, report));
  }
  return { uploads, results: Object.fromEntries(results) };
}
