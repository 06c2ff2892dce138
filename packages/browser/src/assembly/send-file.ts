import type { AssemblyStatus } from '@millrace/assembly';
import { DetailedError, Upload } from 'tus-js-client';
import { PassingError, UploadError } from './failure.ts';
import { SILENCE_MS, withRetries, type Retrying } from './retry.ts';

/** A conflict of offsets, a lock that the dropped request still holds, and too many requests. */
const PASSING_STATUSES = [408, 409, 423, 429];

export interface ChosenFile {
  field: string;
  file: File;
}

/** Sends a file by tus. After a fault it goes on from the last byte that the server has. */
export async function sendFile(
  { field, file }: ChosenFile,
  assembly: AssemblyStatus,
  onProgress: (bytesSent: number) => void,
  retrying: Retrying,
): Promise<void> {
  const { signal } = retrying;
  const filename = file.webkitRelativePath || file.name;
  let uploadUrl: string | null = null;
  let storedBytes = 0;

  const attempt = async (advanced: () => void): Promise<void> => {
    signal.throwIfAborted();
    const { promise, resolve, reject } = deferred();
    let silence: ReturnType<typeof setTimeout> | undefined;
    const expectLife = (): void => {
      clearTimeout(silence);
      silence = setTimeout(reject, SILENCE_MS);
    };
    const upload = new Upload(file, {
      // Given both, the client would start over whenever a proxy failed its HEAD.
      ...(uploadUrl ? { uploadUrl } : { endpoint: assembly.tus_url }),
      metadata: { assembly_url: assembly.assembly_ssl_url, fieldname: field, filename },
      retryDelays: null,
      storeFingerprintForResuming: false,
      onBeforeRequest: expectLife,
      onAfterResponse: (_request, response) => {
        const offset = Number(response.getHeader('Upload-Offset'));
        if (!(offset > storedBytes)) return;
        storedBytes = offset;
        advanced();
      },
      onProgress: (bytesSent) => {
        expectLife();
        onProgress(bytesSent);
      },
      onSuccess: resolve,
      onError: reject,
    });
    signal.addEventListener('abort', reject);
    upload.start();
    try {
      await promise;
    } catch (error) {
      await upload.abort();
      throw await explain(error, file);
    } finally {
      uploadUrl = upload.url ?? uploadUrl;
      clearTimeout(silence);
      signal.removeEventListener('abort', reject);
    }
  };
  await withRetries(attempt, retrying);
}

/** `Promise.withResolvers`, which is younger than the browsers that this runs in. */
function deferred(): {
  promise: Promise<void>;
  resolve: () => void;
  reject: (cause?: unknown) => void;
} {
  let resolve!: () => void;
  let reject!: (cause?: unknown) => void;
  const promise = new Promise<void>((...ends) => ([resolve, reject] = ends));
  return { promise, resolve, reject };
}

async function explain(error: unknown, file: File): Promise<UploadError> {
  const response = error instanceof DetailedError ? error.originalResponse : null;
  const status = response?.getStatus() ?? 0;
  if (status >= 400 && status < 500 && !PASSING_STATUSES.includes(status)) {
    const message = `The server refused "${file.name}" with HTTP ${status}.`;
    return new UploadError({ error: 'UPLOAD_REFUSED', message });
  }
  // A browser reports a file that has been moved or changed as a network error.
  try {
    await new Response(file.slice(0, 1)).arrayBuffer();
    return new PassingError();
  } catch {
    const message = `"${file.name}" can no longer be read. Choose it again.`;
    return new UploadError({ error: 'FILE_UNREADABLE', message });
  }
}
