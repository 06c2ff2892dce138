import { AssemblyError } from '@millrace/assembly';
import type { Settings } from '@millrace/settings';
import type { Request } from 'express';
import { FormReader } from './form-reader.ts';
import { queryText } from './query.ts';

/** Reads a request that brings no files. A field may be in its form or in its query. */
export async function readFields(
  request: Request,
  { limits, uploadIdleMs: idleMs }: Settings,
): Promise<(name: string) => string | undefined> {
  const hasBody = request.get('transfer-encoding') ?? Number(request.get('content-length'));
  if (!hasBody) return (name) => queryText(request, name);
  const onFile = (): Promise<never> =>
    Promise.reject(new AssemblyError('INVALID_FORM_DATA', 'This route takes no files.'));
  const form = new FormReader(request, { limits, idleMs, onFile });
  await form.done;
  return (name) => form.fields.get(name)?.[0] ?? queryText(request, name);
}
