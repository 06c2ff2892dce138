import type { Readable } from 'node:stream';
import {
  AssemblyError,
  derivedId,
  readTusMetadata,
  type History,
  type TusUpload,
} from '@millrace/assembly';
import { Bus } from '@millrace/bus';
import { Settings } from '@millrace/settings';
import { Injectable } from '@nestjs/common';
import { DataStore, Upload } from '@tus/server';
import { Histories, openedOf } from '../assemblies/histories.ts';
import { LateUploads, requireUploading } from '../assemblies/late-uploads.ts';
import { tooLarge } from '../assemblies/orders.ts';
import { reportProgress } from '../assemblies/progress.ts';
import { uploadRecord, withSizeCheck } from '../assemblies/uploads.ts';
import { assemblyIdOf, storageKeyOf } from './tus-id.ts';

/** A client that lost a reply creates its upload again, but not without end. */
const SPARE_UPLOADS = 100;

/**
 * Keeps an upload's state in its assembly's log, and its bytes where the robots will read them. Its
 * offset is the size of those bytes. The server calls every method under the upload's lock.
 */
@Injectable()
export class TusStore extends DataStore {
  override extensions = [
    'creation',
    'creation-with-upload',
    'creation-defer-length',
    'termination',
    'expiration',
  ];

  constructor(
    private readonly histories: Histories,
    private readonly lateUploads: LateUploads,
    private readonly bus: Bus,
    private readonly settings: Settings,
  ) {
    super();
  }

  /** An upload expires with its assembly, whose opening is therefore its `creation_date`. */
  override getExpiration(): number {
    return this.settings.uploadTimeoutMs;
  }

  override async create(upload: Upload): Promise<Upload> {
    const { id: tusId, size = null, metadata = {} } = upload;
    const history = await this.histories.get(assemblyIdOf(tusId));
    await this.lateUploads.admit(history, readTusMetadata(metadata).path, size ?? NaN);
    if (history.tusUploads.size >= 2 * (history.started?.expectedTusUploads ?? 0) + SPARE_UPLOADS) {
      throw new AssemblyError(
        'ASSEMBLY_NOT_CAPABLE',
        'The assembly has far more uploads than it announced.',
      );
    }
    await this.bus.storage.append(storageKeyOf(tusId), new Uint8Array(), 0);
    await this.histories.record(history, {
      type: 'announced',
      at: Date.now(),
      tusId,
      size,
      metadata,
    });
    if (size === 0) await this.getUpload(tusId);
    upload.creation_date = creationDateOf(history);
    return upload;
  }

  /** Also hands over an upload whose bytes are all there, as after a crash just past the last one. */
  override async getUpload(tusId: string): Promise<Upload> {
    const { history, upload } = await this.find(tusId);
    const offset = await this.settle(history, upload);
    const { size, metadata } = upload;
    return new Upload({
      id: tusId,
      offset,
      size: size ?? undefined,
      metadata,
      creation_date: creationDateOf(history),
    });
  }

  override async declareUploadLength(tusId: string, size: number): Promise<void> {
    const { history, upload } = await this.find(tusId);
    await this.lateUploads.admit(history, readTusMetadata(upload.metadata).path, size);
    await this.histories.record(history, {
      type: 'received',
      at: Date.now(),
      tusId,
      bytes: upload.offset,
      size,
    });
  }

  override async write(stream: Readable, tusId: string, offset: number): Promise<number> {
    const { history, upload } = await this.find(tusId);
    if (upload.isFinished) return offset;
    const { maxFileBytes } = openedOf(history);
    let bytes = offset;
    const content = withSizeCheck(stream, (size) => {
      if ((bytes = offset + size) > maxFileBytes)
        throw tooLarge(readTusMetadata(upload.metadata).path, maxFileBytes);
      requireUploading(history);
    });
    const writing = this.bus.storage.append(storageKeyOf(tusId), content, offset);
    await reportProgress(writing, async () => {
      await this.histories.record(history, { type: 'received', at: Date.now(), tusId, bytes });
      // Brings `history` up to date, so that a cancel stops the upload.
      await this.find(tusId);
    });
    try {
      await writing;
    } catch (error) {
      const isTooLarge = error instanceof AssemblyError && error.code === 'MAX_SIZE_EXCEEDED';
      await (isTooLarge ? this.lateUploads.fail(history, error) : this.settle(history, upload));
      throw error;
    }
    return this.settle(history, upload);
  }

  override async remove(tusId: string): Promise<void> {
    const { history } = await this.find(tusId);
    await this.histories.record(history, { type: 'terminated', at: Date.now(), tusId });
    await this.bus.storage.remove(storageKeyOf(tusId));
  }

  /** Tells the log how many bytes are stored, and gives the assembly the file if those are all. */
  private async settle(history: History, upload: TusUpload): Promise<number> {
    // Also where this process was paused, and another has finished the upload meanwhile.
    if (upload.isFinished) return upload.offset;
    const { tusId, metadata } = upload;
    const storageKey = storageKeyOf(tusId);
    if (!history.isUploading) await this.bus.storage.remove(storageKey);
    requireUploading(history);
    const [size, at] = [(await this.bus.storage.size(storageKey)) ?? 0, Date.now()];
    if (size === upload.size) {
      const { path, field, userMeta } = readTusMetadata(metadata);
      // The id is derived, so that handing it over twice counts once.
      const file = uploadRecord(
        derivedId(tusId),
        { storageKey, storedAt: at, size, md5hash: null },
        field,
        path,
      );
      await this.histories.record(history, {
        type: 'uploaded',
        at,
        files: [{ ...file, userMeta, tusId }],
      });
    } else if (size > upload.offset) {
      await this.histories.record(history, { type: 'received', at, tusId, bytes: size });
    }
    return size;
  }

  private async find(tusId: string): Promise<{ history: History; upload: TusUpload }> {
    const history = await this.histories.find(assemblyIdOf(tusId));
    const upload = history?.tusUploads.get(tusId);
    if (history && upload) return { history, upload };
    throw new AssemblyError('SERVER_404', 'There is no such upload.');
  }
}

function creationDateOf(history: History): string {
  return new Date(openedOf(history).at).toISOString();
}
