import type { Reported } from '../events.ts';
import { splitClientPath, TUS_PATH, type FileObject, type FileRecord, type Meta } from '../file.ts';
import { UPLOAD_STEP, type Step } from '../step.ts';
import type { History, TusUpload } from './history.ts';
import type { AssemblyStatus, ListedFile } from './status.ts';

export type Describe = (file: FileRecord) => FileObject;

/**
 * Walks an assembly's uploads and results, each once. Clients diff both lists between reads, so
 * they only ever grow at the end.
 */
export class FileListing {
  private steps: Map<string, Step> | undefined;

  constructor(
    private readonly history: History,
    private readonly describe: Describe,
    /** How many of the history's uploads and reports have been walked. */
    readonly position = { uploads: 0, reports: 0 },
  ) {}

  /** An upload is listed once it and all before it have their metadata, and so in the order sent. */
  nextUpload(): ListedFile | undefined {
    const { uploads, inspections, ended } = this.history;
    const upload = uploads[this.position.uploads];
    const report = upload && inspections.get(upload.id);
    if (!upload || !(report ?? ended)) return undefined;
    this.position.uploads += 1;
    return this.list(report?.files[0] ?? upload, report);
  }

  /** The next report, with the files that it adds to `results`. */
  nextReport(): { report: Reported; results: ListedFile[] } | undefined {
    const report = this.history.reports[this.position.reports];
    if (!report) return undefined;
    this.position.reports += 1;
    const files = this.step(report.step)?.listed ? report.files : [];
    return { report, results: files.map((file) => this.list(file, report)) };
  }

  private list(file: FileRecord, report: Reported | undefined): ListedFile {
    return Object.assign(this.describe(file), {
      as: null,
      queue: this.step(report?.step ?? UPLOAD_STEP)?.queue ?? 'live',
      queue_time: (report?.queuedMs ?? 0) / 1000,
      exec_time: (report?.ranMs ?? 0) / 1000,
      cost: 0,
    });
  }

  private step(name: string): Step | undefined {
    const { started } = this.history;
    this.steps ??= started && new Map(started.steps.map((step) => [step.task.name, step]));
    return this.steps?.get(name);
  }
}

export function listFiles(
  history: History,
  describe: Describe,
): Pick<AssemblyStatus, 'uploads' | 'results'> {
  const listing = new FileListing(history, describe);
  const uploads: ListedFile[] = [];
  for (let upload = listing.nextUpload(); upload; upload = listing.nextUpload())
    uploads.push(upload);

  const results = new Map<string, ListedFile[]>();
  for (let next = listing.nextReport(); next; next = listing.nextReport()) {
    for (const file of next.results) {
      const files = results.get(next.report.step) ?? [];
      files.push(file);
      results.set(next.report.step, files);
    }
  }
  return { uploads, results: Object.fromEntries(results) };
}

/** What a client says of a resumable upload. All that the protocol doesn't name is `user_meta`. */
export function readTusMetadata(metadata: TusUpload['metadata']): {
  path: string;
  field: string;
  userMeta: Meta;
} {
  const reserved = ['assembly_url', 'fieldname', 'filename'];
  const extra = Object.entries(metadata).filter(([key]) => !reserved.includes(key));
  return {
    path: metadata.filename ?? metadata.name ?? '',
    field: metadata.fieldname ?? 'file',
    userMeta: Object.fromEntries(extra.map(([key, value]) => [key, value ?? ''])),
  };
}

type TusKey = `${'expected_' | 'started_' | 'finished_' | ''}tus_uploads`;

export function listTusUploads(
  { tusUploads, started }: History,
  publicUrl: string,
): Pick<AssemblyStatus, TusKey> {
  const listed = [...tusUploads.values()].map(({ tusId, metadata, size, offset, isFinished }) => {
    const { path, field, userMeta } = readTusMetadata(metadata);
    return {
      filename: splitClientPath(path).name,
      fieldname: field,
      user_meta: userMeta,
      size: size ?? 0,
      offset,
      finished: isFinished,
      upload_url: `${publicUrl}${TUS_PATH}/${tusId}`,
    };
  });
  return {
    expected_tus_uploads: started?.expectedTusUploads ?? 0,
    started_tus_uploads: listed.length,
    finished_tus_uploads: listed.filter(({ finished }) => finished).length,
    tus_uploads: listed,
  };
}
