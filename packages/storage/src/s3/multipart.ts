import type { CompletedPart } from '@aws-sdk/client-s3';
import pMap from 'p-map';

/** A part is held in memory, so that it can be signed with its hash and sent again by itself. */
export const PART_BYTES = 8 * 1024 * 1024;

const CLEAN_UP_MS = 5000;

/** The requests of a multipart upload that has been created. */
export interface OpenUpload<Part, Stored> {
  partsAtOnce: number;
  /** Resolves to the part's ETag. `signal` says that the upload has failed. */
  send(part: Part, number: number, signal: AbortSignal): Promise<string | undefined>;
  complete(parts: CompletedPart[]): Promise<Stored>;
  abort(signal: AbortSignal): Promise<unknown>;
}

/** Takes the next part only when there is room to send it. */
export async function finishUpload<Part, Stored>(
  parts: Iterable<Part> | AsyncIterable<Part>,
  upload: OpenUpload<Part, Stored>,
): Promise<Stored> {
  const failed = new AbortController();
  const send = async (part: Part, index: number): Promise<CompletedPart> => ({
    PartNumber: index + 1,
    ETag: await upload.send(part, index + 1, failed.signal),
  });
  try {
    return await upload.complete(await pMap(parts, send, { concurrency: upload.partsAtOnce }));
  } catch (error) {
    failed.abort();
    // A bucket keeps the parts of an unfinished upload, unlisted but billed.
    await upload.abort(AbortSignal.timeout(CLEAN_UP_MS)).catch(() => undefined);
    throw error;
  }
}
