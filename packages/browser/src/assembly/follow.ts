import type { AssemblyStatus, ListedFile } from '@millrace/assembly';
import type { RemoteAssembly } from './remote-assembly.ts';
import { pause } from './retry.ts';

/** The stream brings the news at once. This is for where a proxy breaks it or holds it back. */
const READ_EVERY_MS = 5000;

export interface Follower {
  /** Whether to follow the assembly to its end, or only until its uploads are listed. */
  wait: boolean;
  onUpload(upload: ListedFile): void;
  onResult(step: string, result: ListedFile): void;
  onProcessing(percent: number): void;
}

/** Tells of each file once, whether the stream or a status has it first. Resolves to the last status. */
export async function follow(
  remote: RemoteAssembly,
  created: AssemblyStatus,
  follower: Follower,
  signal: AbortSignal,
): Promise<AssemblyStatus> {
  const told = new Set<string>();
  const isNews = (key: string): boolean => !signal.aborted && told.size < told.add(key).size;
  const tellUpload = (upload: ListedFile): void => {
    if (isNews(upload.id)) follower.onUpload(upload);
  };
  const tellResult = ([step, result]: [string, ListedFile]): void => {
    if (follower.wait && isNews(`${step}/${result.id}`)) follower.onResult(step, result);
  };

  const stream = new EventSource(created.update_stream_url);
  const on = (event: string, handle: (data: string) => void): void => {
    stream.addEventListener(event, ({ data }: MessageEvent<string>) => {
      handle(data);
    });
  };
  const alarm = Object.assign(new EventTarget(), { hasRung: false });
  const readNow = (): void => {
    alarm.hasRung = true;
    alarm.dispatchEvent(new Event('ring'));
  };
  on('assembly_upload_finished', (data) => {
    tellUpload(JSON.parse(data) as ListedFile);
  });
  on('assembly_result_finished', (data) => {
    tellResult(JSON.parse(data) as [string, ListedFile]);
  });
  on('assembly_execution_progress', (data) => {
    follower.onProcessing((JSON.parse(data) as { progress_combined: number }).progress_combined);
  });
  on('assembly_error', readNow);
  on('message', (data) => {
    const isListed = data === 'assembly_upload_meta_data_extracted';
    if (data === 'assembly_finished' || (isListed && !follower.wait)) readNow();
  });
  signal.addEventListener('abort', () => {
    stream.close();
  });

  for (let status = created; ; status = await remote.read()) {
    status.uploads.forEach(tellUpload);
    for (const [step, results] of Object.entries(status.results)) {
      for (const result of results) tellResult([step, result]);
    }
    if (isDone(status, follower.wait)) return status;
    // It may have rung during the read, with news that the status was too early for.
    await pause(alarm.hasRung ? 0 : READ_EVERY_MS, alarm, 'ring', signal);
    alarm.hasRung = false;
  }
}

function isDone(
  { ok, upload_meta_data_extracted: isListed }: AssemblyStatus,
  wait: boolean,
): boolean {
  if (ok === 'ASSEMBLY_EXECUTING') return !wait && isListed;
  return ok !== 'ASSEMBLY_UPLOADING';
}
