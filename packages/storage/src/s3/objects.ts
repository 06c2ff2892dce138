import type { IncomingMessage } from 'node:http';
import type { ByteRange } from '../storage.ts';
import { Connection, isMissing, Retries, SILENCE_MS, StorageError } from './connection.ts';
import { finishUpload, type OpenUpload } from './multipart.ts';
import type { S3Address } from './sdk.ts';

export interface Listed {
  name: string;
  /** Epoch milliseconds. */
  modifiedAt: number;
}

export interface Tuning {
  /** How long a request is repeated through passing faults. */
  patienceMs: number;
  /** The most that one request copies. S3 allows 5 GiB, and is silent while it works. */
  copyBytes: number;
}

const PARTS_AT_ONCE = 3;
const PAST_THE_END = 416;

/** The objects under one prefix of a bucket. Every request here is safe to repeat. */
export class Objects {
  private readonly connection: Connection;

  constructor(
    private readonly address: S3Address,
    /** Empty, or with a final slash. */
    private readonly prefix: string,
    private readonly tuning: Tuning,
  ) {
    this.connection = new Connection(address, tuning.patienceMs);
  }

  async put(name: string, Body: Buffer): Promise<void> {
    await this.connection.send((s3, sdk) =>
      s3.send(new sdk.PutObjectCommand({ ...this.at(name), Body })),
    );
  }

  putParts(name: string, parts: AsyncIterable<Buffer>): Promise<void> {
    return this.assemble(name, parts, (UploadId) => async (Body, PartNumber, abortSignal) => {
      const part = { ...this.at(name), UploadId, PartNumber, Body };
      const { ETag } = await this.connection.send(
        (s3, sdk) => s3.send(new sdk.UploadPartCommand(part), { abortSignal }),
        abortSignal,
      );
      return ETag;
    });
  }

  /** Within the server: no bytes pass through this process. */
  async copy(from: string, to: string, size: number): Promise<void> {
    const { copyBytes } = this.tuning;
    const { Bucket, Key } = this.at(from);
    const copy = { ...this.at(to), CopySource: `${Bucket}/${Key}` };
    if (size <= copyBytes) {
      await this.connection.send((s3, sdk) => s3.send(new sdk.CopyObjectCommand(copy)));
      return;
    }
    const starts = Array.from({ length: Math.ceil(size / copyBytes) }, (_, n) => n * copyBytes);
    await this.assemble(to, starts, (UploadId) => async (start, PartNumber, abortSignal) => {
      const CopySourceRange = `bytes=${start}-${Math.min(size, start + copyBytes) - 1}`;
      const part = { ...copy, UploadId, PartNumber, CopySourceRange };
      const { CopyPartResult } = await this.connection.send(
        (s3, sdk) => s3.send(new sdk.UploadPartCopyCommand(part), { abortSignal }),
        abortSignal,
      );
      return CopyPartResult?.ETag;
    });
  }

  /** `end` may be past the object's. A reply that breaks off is taken up where it stopped. */
  async *read(name: string, { start, end }: ByteRange): AsyncIterable<Buffer> {
    let retries = new Retries(this.tuning.patienceMs);
    for (let position = start; position <= end;) {
      const body = await this.open(name, { start: position, end });
      if (!body) return;
      const openedAt = position;
      try {
        for await (const chunk of body as AsyncIterable<Buffer>) {
          position += chunk.length;
          yield chunk;
        }
        return;
      } catch (error) {
        if (position > openedAt) retries = new Retries(this.tuning.patienceMs);
        await retries.after(error);
      }
    }
  }

  /** Null if it is missing. */
  async size(name: string): Promise<number | null> {
    try {
      const { ContentLength = 0 } = await this.connection.send((s3, sdk) =>
        s3.send(new sdk.HeadObjectCommand(this.at(name))),
      );
      return ContentLength;
    } catch (error) {
      if (isMissing(error)) return null;
      throw error;
    }
  }

  /** In the order of their names, from the first that follows `after`. */
  async *list(prefix: string, after?: string): AsyncIterable<Listed> {
    const { Bucket, Key: Prefix } = this.at(prefix);
    const StartAfter = after && this.at(after).Key;
    let ContinuationToken: string | undefined;
    do {
      const query = { Bucket, Prefix, StartAfter, ContinuationToken };
      const page = await this.connection.send((s3, sdk) =>
        s3.send(new sdk.ListObjectsV2Command(query)),
      );
      for (const { Key = '', LastModified } of page.Contents ?? []) {
        yield { name: Key.slice(this.prefix.length), modifiedAt: LastModified?.getTime() ?? 0 };
      }
      ContinuationToken = page.NextContinuationToken;
    } while (ContinuationToken);
  }

  async remove(name: string): Promise<void> {
    await this.connection.send((s3, sdk) => s3.send(new sdk.DeleteObjectCommand(this.at(name))));
  }

  private async open(name: string, { start, end }: ByteRange): Promise<IncomingMessage | null> {
    const last = end === Infinity ? '' : end;
    const Range = start === 0 && last === '' ? undefined : `bytes=${start}-${last}`;
    try {
      const { Body } = await this.connection.send((s3, sdk) =>
        s3.send(new sdk.GetObjectCommand({ ...this.at(name), Range })),
      );
      const body = Body as IncomingMessage;
      // A short reply has given its socket back by now.
      if (!body.complete) body.setTimeout(SILENCE_MS, () => body.destroy());
      return body;
    } catch (error) {
      if (error instanceof StorageError && error.diagnosis.status === PAST_THE_END) return null;
      throw error;
    }
  }

  private async assemble<Part>(
    name: string,
    parts: Iterable<Part> | AsyncIterable<Part>,
    senderFor: (uploadId: string) => OpenUpload<Part, void>['send'],
  ): Promise<void> {
    const { connection } = this;
    const { UploadId = '' } = await connection.send((s3, sdk) =>
      s3.send(new sdk.CreateMultipartUploadCommand(this.at(name))),
    );
    const upload = { ...this.at(name), UploadId };
    await finishUpload(parts, {
      partsAtOnce: PARTS_AT_ONCE,
      send: senderFor(UploadId),
      complete: async (Parts) => {
        const whole = { ...upload, MultipartUpload: { Parts } };
        try {
          await connection.send((s3, sdk) =>
            s3.send(new sdk.CompleteMultipartUploadCommand(whole)),
          );
        } catch (error) {
          // The upload is also gone where an earlier request completed it, and its reply was lost.
          if (!isMissing(error) || (await this.size(name)) === null) throw error;
        }
      },
      abort: (abortSignal) =>
        connection.send(
          (s3, sdk) => s3.send(new sdk.AbortMultipartUploadCommand(upload), { abortSignal }),
          abortSignal,
        ),
    });
  }

  private at(name: string): { Bucket: string; Key: string } {
    return { Bucket: this.address.bucket, Key: this.prefix + name };
  }
}
