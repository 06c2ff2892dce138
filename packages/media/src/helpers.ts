import { splitRole } from '@millrace/assembly';
import { MediaError } from './media-file.ts';

/** The first input, besides the file that is worked on, that is used in this role. */
export function helperOf<File extends { role: string | null }>(
  { inputs }: { inputs: readonly File[] },
  kind: string,
): File | undefined {
  return inputs.slice(1).find(({ role }) => role !== null && splitRole(role).kind === kind);
}

/** For a `catch`: says that the fault lies with this other file, not with the one worked on. */
export function blameHelper(subject: string): (error: unknown) => never {
  return (error) => {
    throw error instanceof MediaError
      ? new MediaError(`${subject} is unusable: ${error.message}`, error.reason)
      : error;
  };
}
