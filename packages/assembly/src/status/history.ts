import type {
  Announced,
  AssemblyEvent,
  Ended,
  Notified,
  Opened,
  Progressed,
  Reported,
  Started,
} from '../events.ts';
import type { FileRecord } from '../file.ts';
import { UPLOAD_STEP, type Step } from '../step.ts';
import { ResultList } from './result-list.ts';

export interface TusUpload extends Omit<Announced, 'type'> {
  offset: number;
  isFinished: boolean;
}

/** What has happened in an assembly: its log, with repeats and latecomers left out. */
export class History {
  opened: Opened | undefined;
  started: Started | undefined;
  ended: Ended | undefined;
  /** When the last of the expected uploads came. */
  uploadedAt: number | undefined;
  /** Of the request's own body. */
  bodyBytes = 0;
  readonly steps = new Map<string, Step>();
  readonly tusUploads = new Map<string, TusUpload>();
  readonly uploads: FileRecord[] = [];
  readonly reports: Reported[] = [];
  readonly progress: Progressed[] = [];
  readonly results = new ResultList();
  /** The report of `/upload/handle` on each upload, by the upload's id. */
  readonly inspections = new Map<string, Reported>();
  readonly notifications: Notified[] = [];
  private readonly counted = new Set<string>();

  get isUploading(): boolean {
    return this.uploadedAt === undefined && !this.ended;
  }

  apply(event: AssemblyEvent): void {
    if (event.type === 'notified') this.addNotification(event);
    if (this.ended) return;
    switch (event.type) {
      case 'opened':
        this.opened ??= event;
        break;
      case 'started':
        this.started ??= event;
        this.bodyBytes = event.bytesReceived;
        for (const step of event.steps) this.steps.set(step.task.name, step);
        break;
      case 'announced':
        if (!this.isNew(event.tusId)) break;
        this.tusUploads.set(event.tusId, { ...event, offset: 0, isFinished: false });
        break;
      case 'received':
        this.addProgress(event);
        break;
      case 'terminated':
        this.tusUploads.delete(event.tusId);
        break;
      case 'uploaded':
        for (const file of event.files) this.addUpload(file);
        break;
      case 'progressed':
        this.progress.push(event);
        break;
      case 'reported':
        this.addReport(event);
        break;
      case 'ended':
        this.ended = event;
        this.results.close();
        break;
      case 'growing':
      case 'notified':
        break;
    }
    if (this.hasAllUploads()) this.uploadedAt ??= event.at;
  }

  private hasAllUploads(): boolean {
    return this.uploads.length >= (this.started?.expectedUploads ?? Infinity);
  }

  private addProgress({ tusId, bytes, size }: Extract<AssemblyEvent, { type: 'received' }>): void {
    if (tusId === null) this.bodyBytes = Math.max(this.bodyBytes, bytes);
    const upload = this.tusUploads.get(tusId ?? '');
    if (!upload) return;
    upload.offset = Math.max(upload.offset, bytes);
    upload.size ??= size ?? null;
  }

  private addUpload(file: FileRecord): void {
    if (this.hasAllUploads() || !this.isNew(file.id)) return;
    this.uploads.push(file);
    const upload = this.tusUploads.get(file.tusId ?? '');
    if (upload) Object.assign(upload, { size: file.size, offset: file.size, isFinished: true });
  }

  private addReport(given: Reported): void {
    if (!this.isNew(given.jobId)) return;
    const report = given.isPart ? { ...given, files: [] } : given;
    this.reports.push(report);
    const step = this.steps.get(report.step);
    if (step) this.results.add(report, step);
    if (report.step === UPLOAD_STEP && report.input) this.inspections.set(report.input.id, report);
  }

  private addNotification(attempt: Notified): void {
    if (this.isNew(`${attempt.notificationId} ${attempt.attempt}`))
      this.notifications.push(attempt);
  }

  private isNew(id: string): boolean {
    if (this.counted.has(id)) return false;
    this.counted.add(id);
    return true;
  }
}
