import {
  AssemblyError,
  endedWith,
  type AssemblyEvent,
  type Failure,
  type Opened,
  type Outcome,
} from '@millrace/assembly';
import type { AssemblyLog } from '@millrace/bus';
import { CutOffError } from '../http/form-reader.ts';

/** The start of an assembly's log. `opened` is held back, to go out in one record with what follows. */
export class Draft {
  opened: Opened | undefined;
  isStored = false;
  /** True from the moment that a record with files is sent: one that timed out may be stored. */
  mayHoldFiles = false;

  constructor(
    private readonly log: AssemblyLog,
    private readonly id: string,
  ) {}

  async append(events: readonly AssemblyEvent[]): Promise<void> {
    this.mayHoldFiles = events.some(({ type }) => type === 'uploaded');
    if (this.isStored || !this.opened) return this.log.append(this.id, events);
    this.isStored = await this.log.appendAfter(this.id, 0, [this.opened, ...events]);
    if (this.isStored) return;
    this.mayHoldFiles = false;
    throw new AssemblyError(
      'DO_NOT_REUSE_ASSEMBLY_IDS',
      'An assembly with this id already exists.',
    );
  }

  /**
   * Records why the request failed. A refusal that nobody could yet have looked up leaves the id
   * unused. A client that was cut off hears no reply, so its assembly is there to tell it.
   */
  async abandon(error: unknown, bytesReceived: number): Promise<void> {
    const isCutOff = error instanceof CutOffError;
    if (!this.opened || !(this.isStored || isCutOff)) return;
    const outcome: Outcome = isCutOff
      ? { kind: 'aborted', message: error.message }
      : { kind: 'failed', failure: uploadFailureOf(error) };
    await this.append([
      { type: 'received', at: Date.now(), tusId: null, bytes: bytesReceived },
      endedWith(outcome),
    ]);
  }
}

function uploadFailureOf(error: unknown): Failure {
  if (error instanceof AssemblyError) return { code: error.code, message: error.message };
  return { code: 'ASSEMBLY_CRASHED', message: 'The server failed while it received the upload.' };
}
