import type { AssemblyStatus } from '@millrace/assembly';
import { PassingError } from './failure.ts';
import { follow, type Follower } from './follow.ts';
import { RemoteAssembly } from './remote-assembly.ts';
import { sendFile, type ChosenFile } from './send-file.ts';

export interface Order {
  service: string;
  params: string;
  signature: string;
  fields: [string, string][];
  files: ChosenFile[];
}

export interface UploadProgress {
  bytesSent: number;
  bytesExpected: number;
  /** Of the file that is being sent. */
  index: number;
}

export interface Watcher extends Follower {
  onStart(assembly: AssemblyStatus): void;
  onProgress(progress: UploadProgress): void;
  onReconnecting(): void;
  /** Every byte is on the server. */
  onSent(): void;
}

/**
 * Creates an assembly, sends its files and follows it. It resolves to the last status, which may be
 * that of a failure. If it rejects, as it does on the signal, it cancels the assembly.
 */
export async function runAssembly(
  order: Order,
  watcher: Watcher,
  stop: AbortSignal,
): Promise<AssemblyStatus> {
  stop.throwIfAborted();
  const work = new AbortController();
  const { signal } = work;
  stop.addEventListener('abort', () => {
    work.abort();
  });
  const remote = new RemoteAssembly(order.service, { signal });
  // The request is never cut off, so that a cancel can't overtake it.
  const created = await remote.create(formOf(order));
  try {
    signal.throwIfAborted();
    watcher.onStart(created);
    const following = follow(remote, created, watcher, signal);
    const sending = sendFiles(order.files, created, watcher, signal).then(
      () => following,
      (error: unknown) => whyRefused(error, remote, signal),
    );
    const status = await Promise.race([following, sending]);
    // The stream may tell of the end before the last file's reply has come.
    return status.ok === 'ASSEMBLY_COMPLETED' || status.ok === 'ASSEMBLY_EXECUTING'
      ? await sending
      : status;
  } catch (error) {
    remote.cancel();
    throw error;
  } finally {
    work.abort();
  }
}

function formOf({ params, signature, fields, files }: Order): URLSearchParams {
  const form = new URLSearchParams({ params, num_expected_upload_files: String(files.length) });
  if (signature) form.set('signature', signature);
  for (const [name, value] of fields) form.append(name, value);
  return form;
}

/** One after the other, so that `uploads` is in the order of the form. */
async function sendFiles(
  files: readonly ChosenFile[],
  assembly: AssemblyStatus,
  watcher: Watcher,
  signal: AbortSignal,
): Promise<void> {
  const bytesExpected = files.reduce((sum, { file }) => sum + file.size, 0);
  const onRetry = (): void => {
    watcher.onReconnecting();
  };
  let bytesBefore = 0;
  for (const [index, chosen] of files.entries()) {
    const report = (bytes: number): void => {
      // Pages divide one number by the other.
      if (bytesExpected > 0 && !signal.aborted)
        watcher.onProgress({ bytesSent: bytesBefore + bytes, bytesExpected, index });
    };
    await sendFile(chosen, assembly, report, { signal, onRetry });
    bytesBefore += chosen.file.size;
  }
  signal.throwIfAborted();
  watcher.onSent();
}

/** An assembly that has ended refuses files, and its status has the better explanation. */
async function whyRefused(
  error: unknown,
  remote: RemoteAssembly,
  signal: AbortSignal,
): Promise<AssemblyStatus> {
  if (signal.aborted || error instanceof PassingError) throw error;
  const status = await remote.read();
  if (status.ok === 'ASSEMBLY_UPLOADING' || status.ok === 'ASSEMBLY_EXECUTING') throw error;
  return status;
}
