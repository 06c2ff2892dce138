import { join } from 'node:path';
import {
  derivedId,
  isTransient,
  typeOfMime,
  type AssemblyEvent,
  type FileRecord,
  type Job,
} from '@millrace/assembly';
import { inspect } from '@millrace/media';
import { md5Of, storeFile, type Content } from '@millrace/storage';
import { GrowingFile } from './growing-file.ts';
import type { Readers } from './readers.ts';
import type { InputFile, NewFile, NewStub, Output, PassedFile } from './robot.ts';
import type { Scratch } from './scratch.ts';
import type { Workbench } from './workbench.ts';

export interface OutputContext {
  job: Job;
  records: ReadonlyMap<InputFile, FileRecord>;
  bench: Workbench;
  readers: Readers;
  scratch: Scratch;
  signal: AbortSignal;
  /** The costly metadata keys to find. Null: the step wants no metadata read at all. */
  metaExtras: readonly string[] | null;
  warn: (message: string) => void;
  tell: (event: AssemblyEvent) => void;
}

type Bytes = Pick<
  FileRecord,
  'storageKey' | 'storedAt' | 'size' | 'md5hash' | 'remote' | 'liveUrl'
>;

const TYPES_WITH_METADATA = new Set(['image', 'audio', 'video', 'pdf']);

/** Turns one attempt's outputs into records, and can take back the bytes that it stored. */
export class OutputWriter {
  private readonly storedKeys: string[] = [];

  constructor(private readonly context: OutputContext) {}

  async write(output: Output, index: number): Promise<FileRecord> {
    if ('pass' in output) return this.pass(output);
    const id = derivedId(this.context.job.id, index);
    if ('stub' in output) {
      const bytes = { ...output.stub, storedAt: Date.now(), md5hash: null };
      return this.inspected(this.recordOf(id, output, bytes));
    }
    const isWatched = output.isLive && isTransient(this.context.job.assembly.id);
    const bytes = await (isWatched ? this.storeLive(id, output) : this.store(output.content));
    const record = this.recordOf(id, output, bytes);
    return output.isLive || output.isDescribed ? record : this.inspected(record);
  }

  async discard(): Promise<void> {
    for (const key of this.storedKeys) await this.context.bench.storage.remove(key);
  }

  private async pass({ pass, mime, location, meta, serving }: PassedFile): Promise<FileRecord> {
    const record = this.context.records.get(pass);
    if (!record) throw new Error('A robot passed on a file that is not among its inputs.');
    return {
      ...(await this.withHash(record)),
      mime: mime ?? record.mime,
      location: location ?? record.location,
      meta: { ...record.meta, ...meta },
      serving: serving ? { ...record.serving, ...serving } : record.serving,
    };
  }

  /** A resumable upload comes in pieces, maybe through several processes, so it is hashed here. */
  private async withHash(record: FileRecord): Promise<FileRecord> {
    if (record.md5hash !== null || record.remote || record.liveUrl) return record;
    const { bench, signal } = this.context;
    const md5hash = await md5Of(bench.storage.stream(record.storageKey), signal);
    return { ...record, md5hash, original: { ...record.original, md5hash } };
  }

  private async store(content: Content): Promise<Bytes> {
    const { job, bench, signal } = this.context;
    const stored = await storeFile(bench.storage, job.assembly.id, content, signal);
    this.storedKeys.push(stored.storageKey);
    return stored;
  }

  private async storeLive(id: string, output: NewFile): Promise<Bytes> {
    const { job, bench, scratch, tell } = this.context;
    const growing = new GrowingFile(join(await scratch.create(), 'live'));
    const offer = await bench.liveServer.offer(growing.answer);
    const at = Date.now();
    const unknown = { storageKey: '', storedAt: at, size: 0, md5hash: null };
    const file = this.recordOf(id, output, { ...unknown, liveUrl: offer.url });
    tell({ type: 'growing', at, jobId: job.id, file });
    try {
      return await this.store(growing.record(output.content));
    } finally {
      growing.end('failed');
      offer.withdraw();
    }
  }

  private recordOf(id: string, output: NewFile | NewStub, bytes: Bytes): FileRecord {
    const { name, origin, mime = null, meta = {}, serving } = output;
    const source = this.context.job.inputs[0]?.file;
    const itself = { id, name, path: origin?.path ?? '/', md5hash: bytes.md5hash };
    return {
      id,
      ...bytes,
      name,
      mime,
      meta,
      serving,
      field: source?.field ?? null,
      userMeta: source?.userMeta ?? {},
      importUrl: origin?.importUrl ?? source?.importUrl,
      original: origin || !source ? itself : source.original,
    };
  }

  /** What the robot has said of a file stands; the rest is read from its content. */
  private async inspected(record: FileRecord): Promise<FileRecord> {
    const { job, bench, readers, signal, metaExtras, warn } = this.context;
    const { name, size, mime, meta } = record;
    const hasMeta = metaExtras && TYPES_WITH_METADATA.has(typeOfMime(mime) ?? '');
    if (job.stage?.kind === 'part' || (mime && !hasMeta)) return record;
    const file = { name, size, ...readers.of(record) };
    const found = await inspect(file, bench.limits, signal, metaExtras ?? []);
    if (found.problem)
      warn(`The metadata of ${JSON.stringify(name)} can't be read: ${found.problem}.`);
    return { ...record, mime: mime ?? found.mime, meta: { ...found.meta, ...meta } };
  }
}
