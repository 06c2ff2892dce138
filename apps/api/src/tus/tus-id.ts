import { AssemblyError, randomId } from '@millrace/assembly';
import { FILES_AREA } from '@millrace/storage';

/** An upload's id is its assembly's id and a random tail, so it leads to the log that has its state. */
export const TUS_ID_PATTERN = /^[0-9a-f]{44}$/;

/** Clients differ in which of the assembly's URLs they send, so only its id counts. */
export function newTusId(assemblyUrl: string | null | undefined): string {
  const assemblyId = /\/assemblies\/([0-9a-f]{32})\b/.exec(assemblyUrl ?? '')?.[1];
  if (assemblyId) return assemblyId + randomId().slice(-12);
  throw new AssemblyError(
    'INVALID_INPUT_ERROR',
    'Upload-Metadata needs the "assembly_url" of an assembly.',
  );
}

export function assemblyIdOf(tusId: string): string {
  return tusId.slice(0, 32);
}

export function storageKeyOf(tusId: string): string {
  return `${FILES_AREA}/${assemblyIdOf(tusId)}/${tusId.slice(32)}`;
}
