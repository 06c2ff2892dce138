import {
  hasAllMetadata,
  headOf,
  resultAt,
  uploadAt,
  type Describe,
  type History,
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
  private uploads: number;
  private results: number;
  private milestones: number;

  constructor(
    private readonly history: History,
    private readonly describe: Describe,
    position = '',
  ) {
    const numbers = /^\d+-\d+-\d+$/.test(position) ? position.split('-').map(Number) : [];
    [this.uploads = 0, this.results = 0, this.milestones = 0] = numbers;
  }

  get position(): string {
    return [this.uploads, this.results, this.milestones].join('-');
  }

  get isOver(): boolean {
    return (this.milestones & MILESTONES.ended) !== 0;
  }

  /** Anything but the final update. */
  next(): Update | undefined {
    const { history, describe } = this;
    const upload = uploadAt(history, this.uploads, describe);
    if (upload) {
      this.uploads += 1;
      return { event: 'assembly_upload_finished', data: JSON.stringify(upload) };
    }
    if (history.uploadedAt !== undefined && this.reach('uploaded')) {
      return { data: 'assembly_uploading_finished' };
    }
    if (hasAllMetadata(history) && this.reach('inspected')) {
      return { data: 'assembly_upload_meta_data_extracted' };
    }
    const result = resultAt(history, this.results, describe);
    if (!result) return undefined;
    this.results += 1;
    return { event: 'assembly_result_finished', data: JSON.stringify(result) };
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

  private reach(milestone: keyof typeof MILESTONES): boolean {
    const before = this.milestones;
    this.milestones |= MILESTONES[milestone];
    return this.milestones !== before;
  }
}
