import {
  FileListing,
  hasAllMetadata,
  headOf,
  type Describe,
  type History,
  type ListedFile,
} from '@millrace/assembly';

export interface Update {
  /** Absent for the plain messages, whose data is their name. */
  event?: string;
  data: string;
}

const MILESTONES = { uploaded: 1, inspected: 2, ended: 4 };

/**
 * The updates that a listener has yet to get, each once. `position` says how far it has come in the
 * history, which any api process can rebuild, so the listener can resume anywhere.
 */
export class UpdateFeed {
  private readonly listing: FileListing;
  private milestones: number;
  /** The results of one report that are not out yet, and how many of them are. */
  private pending: { step: string; files: ListedFile[] } = { step: '', files: [] };
  private resultsOut: number;

  constructor(
    private readonly history: History,
    describe: Describe,
    position = '',
  ) {
    const numbers = /^\d+(-\d+){3}$/.test(position) ? position.split('-').map(Number) : [];
    const [uploads = 0, reports = 0, resultsOut = 0, milestones = 0] = numbers;
    this.listing = new FileListing(history, describe, { uploads, reports });
    this.resultsOut = resultsOut;
    this.milestones = milestones;
  }

  get position(): string {
    const { uploads, reports } = this.listing.position;
    const isWithinReport = this.resultsOut < this.pending.files.length;
    const within = isWithinReport
      ? [reports - 1, this.resultsOut]
      : [reports, this.pending.step ? 0 : this.resultsOut];
    return [uploads, ...within, this.milestones].join('-');
  }

  get isOver(): boolean {
    return (this.milestones & MILESTONES.ended) !== 0;
  }

  /** Anything but the final update. */
  next(): Update | undefined {
    const upload = this.listing.nextUpload();
    if (upload) return { event: 'assembly_upload_finished', data: JSON.stringify(upload) };
    if (this.history.uploadedAt !== undefined && this.reach('uploaded'))
      return { data: 'assembly_uploading_finished' };
    if (hasAllMetadata(this.history) && this.reach('inspected'))
      return { data: 'assembly_upload_meta_data_extracted' };
    return this.nextResult();
  }

  /** Clients have no handler for a cancel, so anything but success is an error to them. */
  final(): Update | undefined {
    if (!this.history.ended || !this.reach('ended')) return undefined;
    const { ok, error, ...rest } = headOf(this.history, false);
    if (ok === 'ASSEMBLY_COMPLETED') return { data: 'assembly_finished' };
    const assembly_id = this.history.opened?.assembly.id;
    return {
      event: 'assembly_error',
      data: JSON.stringify({ error: error ?? ok, ...rest, assembly_id }),
    };
  }

  private nextResult(): Update | undefined {
    for (;;) {
      const file = this.pending.files[this.resultsOut];
      if (file) {
        this.resultsOut += 1;
        return {
          event: 'assembly_result_finished',
          data: JSON.stringify([this.pending.step, file]),
        };
      }
      const next = this.listing.nextReport();
      if (!next) return undefined;
      // The first report after a resume may be one that was left halfway.
      if (this.pending.step) this.resultsOut = 0;
      this.pending = { step: next.report.step, files: next.results };
    }
  }

  private reach(milestone: keyof typeof MILESTONES): boolean {
    const before = this.milestones;
    this.milestones |= MILESTONES[milestone];
    return this.milestones !== before;
  }
}
