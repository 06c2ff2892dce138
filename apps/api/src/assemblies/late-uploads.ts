import { AssemblyError, headOf, type History } from '@millrace/assembly';
import { Injectable } from '@nestjs/common';
import { Histories, openedOf } from './histories.ts';
import { tooLarge } from './orders.ts';

/** The rules for files that come after the request that created their assembly. */
@Injectable()
export class LateUploads {
  constructor(private readonly histories: Histories) {}

  /** `size` is NaN where it is not known yet. One file that is too large fails the whole assembly. */
  async admit(history: History, name: string, size: number): Promise<void> {
    requireUploading(history);
    const { maxFileBytes } = openedOf(history);
    if (size > maxFileBytes) await this.fail(history, tooLarge(name, maxFileBytes));
  }

  async fail(history: History, error: AssemblyError): Promise<never> {
    const failure = { code: error.code, message: error.message };
    await this.histories.end(openedOf(history).assembly.id, { kind: 'failed', failure });
    throw error;
  }
}

export function requireUploading(history: History): void {
  if (history.isUploading && history.started) return;
  const cause = history.ended
    ? `it has ended. ${headOf(history, false).message}`
    : 'it has all the files that its request announced in num_expected_upload_files.';
  throw new AssemblyError('ASSEMBLY_NOT_CAPABLE', `The assembly takes no more files: ${cause}`);
}
