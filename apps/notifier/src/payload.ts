import { createHmac } from 'node:crypto';
import type { AuthKey } from '@millrace/accounts';
import type { AssemblyStatus, ListedFile, Opened } from '@millrace/assembly';

type Omissions = NonNullable<Opened['notify']>['omit'];

export function slimmed(status: AssemblyStatus, omit: Omissions): Partial<AssemblyStatus> {
  const bare = (files: ListedFile[]): ListedFile[] => files.map((file) => ({ ...file, meta: {} }));
  const slim: Partial<AssemblyStatus> = { ...status };
  if (omit.includes('without_upload_meta_data')) slim.uploads = bare(status.uploads);
  if (omit.includes('without_result_meta_data')) {
    const steps = Object.entries(status.results);
    slim.results = Object.fromEntries(steps.map(([step, files]) => [step, bare(files)]));
  }
  if (omit.includes('without_uploads')) slim.uploads = [];
  if (omit.includes('without_results')) slim.results = {};
  if (omit.includes('without_params')) slim.params = slim.template = slim.merged_params = undefined;
  return slim;
}

/** Bare SHA-1 is the one form that both old and new receivers check. */
export function signNotification(
  text: string,
  { secret, notificationAlgorithm: algorithm }: Pick<AuthKey, 'secret' | 'notificationAlgorithm'>,
): string {
  const digest = createHmac(algorithm, secret).update(text).digest('hex');
  return algorithm === 'sha1' ? digest : `${algorithm}:${digest}`;
}

export function formOf(status: Partial<AssemblyStatus>, key: AuthKey): string {
  const transloadit = JSON.stringify(status);
  return new URLSearchParams({
    transloadit,
    signature: signNotification(transloadit, key),
  }).toString();
}
