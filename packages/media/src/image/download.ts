import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf } from '@millrace/assembly';
import { inspect } from '../inspect.ts';
import { MediaError, type MediaFile } from '../media-file.ts';
import type { MediaJob } from '../media-job.ts';

/** The image is held in memory. */
const MAX_BYTES = 32 * 1024 * 1024;

/** Messages name the `parameter` and leave its URL out, since that may come from a private template. */
export async function downloadImage(
  url: string,
  parameter: string,
  run: MediaJob,
): Promise<MediaFile & { mime: string }> {
  const { limits, signal } = run;
  const deadline = AbortSignal.timeout(limits.probeTimeoutMs);
  const content = await fetchBytes(url, run, AbortSignal.any([signal, deadline])).catch(
    (error: unknown) => {
      signal.throwIfAborted();
      const cause = deadline.aborted
        ? `it takes more than ${limits.probeTimeoutMs / 1000} s (MILLRACE_PROBE_TIMEOUT_SECONDS)`
        : messageOf(error) || 'the connection failed';
      throw new MediaError(`${parameter} can't be fetched: ${cause}`);
    },
  );
  const file: MediaFile = {
    name: parameter,
    size: content.length,
    bytes: (range) =>
      Promise.resolve(range ? content.subarray(range.start, range.end + 1) : content),
    localPath: async () => {
      const path = join(await run.scratch(), 'image');
      await writeFile(path, content);
      return path;
    },
  };
  return { ...file, mime: (await inspect(file, limits, signal)).mime };
}

async function fetchBytes(
  url: string,
  { egress, limits }: MediaJob,
  signal: AbortSignal,
): Promise<Buffer> {
  const { status, body } = await egress.request(url, { signal, maxRedirects: limits.maxRedirects });
  if (status !== 200) {
    body.destroy();
    throw new Error(`the server answers with status ${status}`);
  }
  const maxBytes = Math.min(MAX_BYTES, limits.maxImportBytes);
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of body as AsyncIterable<Buffer>) {
    length += chunk.length;
    if (length > maxBytes) throw new Error(`it has more than ${maxBytes} bytes`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks, length);
}
