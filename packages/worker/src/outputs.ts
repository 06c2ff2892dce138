import { derivedId, type FileRecord, type Job } from '@millrace/assembly';
import { storeFile, type Storage } from '@millrace/storage';
import type { InputFile, Output } from './robot.ts';

/** Turns one attempt's outputs into records, and can take back the bytes that it stored. */
export class OutputWriter {
  private readonly storedKeys: string[] = [];

  constructor(
    private readonly job: Job,
    private readonly records: ReadonlyMap<InputFile, FileRecord>,
    private readonly storage: Storage,
    private readonly signal: AbortSignal,
  ) {}

  async write(output: Output, index: number): Promise<FileRecord> {
    if ('pass' in output) {
      const record = this.records.get(output.pass);
      if (!record) throw new Error('A robot passed on a file that is not among its inputs.');
      const mime = output.mime ?? record.mime;
      return { ...record, mime, meta: { ...record.meta, ...output.meta } };
    }
    const { assembly, id, inputs } = this.job;
    const stored = await storeFile(this.storage, assembly.id, output.content, this.signal);
    this.storedKeys.push(stored.storageKey);
    const { field, userMeta, original } = inputs[0].file;
    const { name, mime, meta = {} } = output;
    return { id: derivedId(id, index), ...stored, name, mime, field, meta, userMeta, original };
  }

  async discard(): Promise<void> {
    await Promise.all(this.storedKeys.map((key) => this.storage.remove(key)));
  }
}
