import { createHash } from 'node:crypto';
import { finishUpload, PART_BYTES } from '@millrace/storage';
import type { InputFile } from '@millrace/worker';
import type { Bucket } from '../../s3/bucket.ts';
import type { SdkRequest } from '../../s3/client.ts';

export interface Upload {
  file: InputFile;
  key: string;
  headers: Record<string, string>;
  sendsMd5: boolean;
}

interface Stored {
  VersionId?: string;
}

const PARTS_AT_ONCE = 4;
const MAX_PARTS = 10_000;

export async function upload(bucket: Bucket, task: Upload): Promise<Stored> {
  const { file, key, headers, sendsMd5 } = task;
  if (file.size > PART_BYTES) return uploadInParts(bucket, task);
  const content = contentOf(file.size > 0 ? await file.bytes() : Buffer.alloc(0), sendsMd5);
  const put = new bucket.sdk.PutObjectCommand({
    Bucket: bucket.address.bucket,
    Key: key,
    ...content,
  });
  put.middlewareStack.add(adding(headers), { step: 'build' });
  return bucket.client.send(put, { abortSignal: bucket.run.signal });
}

async function uploadInParts(bucket: Bucket, task: Upload): Promise<Stored> {
  const { sdk, client, address, run } = bucket;
  const { file, key, headers, sendsMd5 } = task;
  const object = { Bucket: address.bucket, Key: key };
  const create = new sdk.CreateMultipartUploadCommand(object);
  create.middlewareStack.add(adding(headers), { step: 'build' });
  const { UploadId } = await client.send(create, { abortSignal: run.signal });

  const open = { ...object, UploadId };
  const partBytes = Math.max(PART_BYTES, Math.ceil(file.size / MAX_PARTS));
  const starts = Array.from({ length: Math.ceil(file.size / partBytes) }, (_, n) => n * partBytes);
  return finishUpload(starts, {
    partsAtOnce: PARTS_AT_ONCE,
    async send(start, PartNumber, failed) {
      const bytes = await file.bytes({ start, end: Math.min(start + partBytes, file.size) - 1 });
      const part = new sdk.UploadPartCommand({
        ...open,
        PartNumber,
        ...contentOf(bytes, sendsMd5),
      });
      return (await client.send(part, { abortSignal: AbortSignal.any([run.signal, failed]) })).ETag;
    },
    complete(Parts) {
      const whole = new sdk.CompleteMultipartUploadCommand({ ...open, MultipartUpload: { Parts } });
      return client.send(whole, { abortSignal: run.signal });
    },
    abort: (abortSignal) => client.send(new sdk.AbortMultipartUploadCommand(open), { abortSignal }),
  });
}

function contentOf(bytes: Buffer, sendsMd5: boolean): { Body: Buffer; ContentMD5?: string } {
  return {
    Body: bytes,
    ...(sendsMd5 && { ContentMD5: createHash('md5').update(bytes).digest('base64') }),
  };
}

/** A middleware that sets headers before the request is signed. */
function adding(headers: Upload['headers']) {
  return <Args extends { request: unknown }, Result>(next: (args: Args) => Result) =>
    (args: Args): Result => {
      Object.assign((args.request as SdkRequest).headers, headers);
      return next(args);
    };
}
