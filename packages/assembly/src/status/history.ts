import type { AssemblyEvent, Ended, Opened, Reported, Started, Uploaded } from '../events.ts';

/** What has happened in an assembly: its log, with repeats and latecomers left out. */
export class History {
  opened: Opened | undefined;
  started: Started | undefined;
  ended: Ended | undefined;
  readonly uploads = new Map<string, Uploaded['files'][number]>();
  /** By job id, in the order in which they came. */
  readonly reports = new Map<string, Reported>();
  /** When the last of the expected uploads came. */
  uploadedAt: number | undefined;

  apply(event: AssemblyEvent): void {
    if (this.ended) return;
    switch (event.type) {
      case 'opened':
        this.opened ??= event;
        break;
      case 'started':
        this.started ??= event;
        break;
      case 'uploaded':
        for (const file of event.files) this.uploads.set(file.id, file);
        break;
      case 'reported':
        if (!this.reports.has(event.jobId)) this.reports.set(event.jobId, event);
        break;
      case 'ended':
        this.ended = event;
        break;
    }
    if (this.started && this.uploads.size >= this.started.expectedUploads) {
      this.uploadedAt ??= event.at;
    }
  }
}
