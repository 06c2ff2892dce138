import { derivedId, typeOfMime, type FileRecord, type Job } from '@millrace/assembly';
import { inspect } from '@millrace/media';
import type { Limits } from '@millrace/settings';
import { md5Of, storeFile, type Storage, type StoredFile } from '@millrace/storage';
import { readersOf } from './input-file.ts';
import type { InputFile, NewFile, Output } from './robot.ts';

export interface OutputContext {
  job: Job;
  records: ReadonlyMap<InputFile, FileRecord>;
  storage: Storage;
  limits: Limits;
  signal: AbortSignal;
  /** The costly metadata keys to find. Null: the step wants no metadata read at all. */
  metaExtras: readonly string[] | null;
  warn: (message: string) => void;
}

const TYPES_WITH_METADATA = new Set(['image', 'audio', 'video', 'pdf']);

/** Turns one attempt's outputs into records, and can take back the bytes that it stored. */
export class OutputWriter {
  private readonly storedKeys: string[] = [];

  constructor(private readonly context: OutputContext) {}

  async write(output: Output, index: number): Promise<FileRecord> {
    if (!('pass' in output)) return this.store(output, index);
    const record = this.context.records.get(output.pass);
    if (!record) throw new Error('A robot passed on a file that is not among its inputs.');
    const mime = output.mime ?? record.mime;
    const location = output.location ?? record.location;
    return {
      ...(await this.withHash(record)),
      mime,
      location,
      meta: { ...record.meta, ...output.meta },
    };
  }

  async discard(): Promise<void> {
    for (const key of this.storedKeys) await this.context.storage.remove(key);
  }

  /** A resumable upload comes in pieces, maybe through several processes, so it is hashed here. */
  private async withHash(record: FileRecord): Promise<FileRecord> {
    if (record.md5hash !== null) return record;
    const { storage, signal } = this.context;
    const md5hash = await md5Of(storage.stream(record.storageKey), signal);
    return { ...record, md5hash, original: { ...record.original, md5hash } };
  }

  private async store(output: NewFile, index: number): Promise<FileRecord> {
    const { job, storage, signal } = this.context;
    const stored = await storeFile(storage, job.assembly.id, output.content, signal);
    this.storedKeys.push(stored.storageKey);
    const { name, origin } = output;
    const id = derivedId(job.id, index);
    const source = job.inputs[0]?.file;
    const itself = { id, name, path: origin?.path ?? '/', md5hash: stored.md5hash };
    return {
      id,
      ...stored,
      name,
      ...(await this.describe(output, stored)),
      field: source?.field ?? null,
      userMeta: source?.userMeta ?? {},
      importUrl: origin?.importUrl ?? source?.importUrl,
      original: origin || !source ? itself : source.original,
    };
  }

  private async describe(
    { name, mime, meta = {} }: NewFile,
    stored: StoredFile,
  ): Promise<Pick<FileRecord, 'mime' | 'meta'>> {
    const { storage, limits, signal, metaExtras, warn } = this.context;
    if (mime && !(metaExtras && TYPES_WITH_METADATA.has(typeOfMime(mime) ?? '')))
      return { mime, meta };
    const file = { name, size: stored.size, ...readersOf(stored, storage) };
    const found = await inspect(file, limits, signal, metaExtras ?? []);
    if (found.problem)
      warn(`The metadata of ${JSON.stringify(name)} can't be read: ${found.problem}.`);
    return { mime: mime ?? found.mime, meta: { ...found.meta, ...meta } };
  }
}
