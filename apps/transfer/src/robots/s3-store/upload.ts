import { createHash } from 'node:crypto';
import type { CompletedPart } from '@aws-sdk/client-s3';
import type { InputFile } from '@millrace/worker';
import pMap from 'p-map';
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

/** A part is held in memory, so that it can be signed with its hash and sent again by itself. */
const PART_BYTES = 8 * 1024 * 1024;
const PARTS_AT_ONCE = 4;
const MAX_PARTS = 10_000;
const CLEAN_UP_MS = 5000;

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

  const failed = new AbortController();
  const abortSignal = AbortSignal.any([run.signal, failed.signal]);
  const partBytes = Math.max(PART_BYTES, Math.ceil(file.size / MAX_PARTS));
  const numbers = Array.from({ length: Math.ceil(file.size / partBytes) }, (_, index) => index + 1);
  async function sendPart(PartNumber: number): Promise<CompletedPart> {
    const start = (PartNumber - 1) * partBytes;
    const bytes = await file.bytes({ start, end: Math.min(start + partBytes, file.size) - 1 });
    const part = { ...object, UploadId, PartNumber, ...contentOf(bytes, sendsMd5) };
    const { ETag } = await client.send(new sdk.UploadPartCommand(part), { abortSignal });
    return { PartNumber, ETag };
  }

  try {
    const Parts = await pMap(numbers, sendPart, { concurrency: PARTS_AT_ONCE });
    const whole = { ...object, UploadId, MultipartUpload: { Parts } };
    return await client.send(new sdk.CompleteMultipartUploadCommand(whole), { abortSignal });
  } catch (error) {
    failed.abort();
    // A bucket keeps the parts of an unfinished upload, unlisted but billed.
    const abort = new sdk.AbortMultipartUploadCommand({ ...object, UploadId });
    await client
      .send(abort, { abortSignal: AbortSignal.timeout(CLEAN_UP_MS) })
      .catch(() => undefined);
    throw error;
  }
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
