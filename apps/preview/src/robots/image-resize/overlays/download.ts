import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf } from '@millrace/assembly';
import { inspect, MediaError, type MediaFile } from '@millrace/media';
import type { Run } from '../job.ts';

/** A watermark is held in memory. */
const MAX_BYTES = 32 * 1024 * 1024;

/** Messages leave the URL out, since it may come from a private template. */
export async function downloadWatermark(
  url: string,
  run: Run,
): Promise<MediaFile & { mime: string }> {
  const { limits, signal } = run;
  const deadline = AbortSignal.timeout(limits.probeTimeoutMs);
  const content = await fetchBytes(url, run, AbortSignal.any([signal, deadline])).catch(
    (error: unknown) => {
      signal.throwIfAborted();
      const cause = deadline.aborted
        ? `it takes more than ${limits.probeTimeoutMs / 1000} s (MILLRACE_PROBE_TIMEOUT_SECONDS)`
        : messageOf(error) || 'the connection failed';
      throw new MediaError(`watermark_url can't be fetched: ${cause}`);
    },
  );
  const file: MediaFile = {
    name: 'watermark',
    size: content.length,
    bytes: (range) =>
      Promise.resolve(range ? content.subarray(range.start, range.end + 1) : content),
    localPath: async () => {
      const path = join(await run.scratch(), 'watermark');
      await writeFile(path, content);
      return path;
    },
  };
  return { ...file, mime: (await inspect(file, limits, signal)).mime };
}

async function fetchBytes(
  url: string,
  { egress, limits }: Run,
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
