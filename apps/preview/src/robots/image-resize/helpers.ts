import { splitRole } from '@millrace/assembly';
import { MediaError } from '@millrace/media';
import type { InputFile } from '@millrace/worker';
import type { Run } from './job.ts';

/** The first input, besides the image itself, that is used in this role. */
export function helperOf({ inputs }: Run, kind: string): InputFile | undefined {
  return inputs.slice(1).find(({ role }) => role !== null && splitRole(role).kind === kind);
}

/** For a `catch`: says that the fault lies with this other file, not with the image. */
export function blameHelper(subject: string): (error: unknown) => never {
  return (error) => {
    throw error instanceof MediaError
      ? new MediaError(`${subject} is unusable: ${error.message}`)
      : error;
  };
}
