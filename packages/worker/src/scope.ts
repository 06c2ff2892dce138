import {
  AssemblyError,
  assemblyScope,
  decodeText,
  slugOf,
  splitRole,
  uniquePrefixOf,
  type FileObject,
  type Job,
} from '@millrace/assembly';
import type { Scope } from '@millrace/variables';
import type { InputFile } from './robot.ts';

/** A text input becomes a parameter's value, so it is read whole. */
const MAX_TEXT_BYTES = 1024 * 1024;

const NOT_IN_FILE_OBJECT = new Set<string>([
  'step',
  'role',
  'uniquePrefix',
  'uniqueOriginalPrefix',
  'storedAt',
  'stream',
  'bytes',
  'localPath',
  'identity',
  'stub',
] satisfies (keyof InputFile)[]);

/** `${file.*}`: the file object, and its names as slugs under their current and legacy keys. */
export function fileVariable(file: FileObject): Scope {
  const [name, basename] = [slugOf(file.name), slugOf(file.basename)];
  return {
    ...Object.fromEntries(Object.entries(file).filter(([key]) => !NOT_IN_FILE_OBJECT.has(key))),
    url_name: name,
    url_basename: basename,
    urlName: name,
    urlBasename: basename,
  };
}

export function scopeOf(job: Job, file: InputFile | undefined, use: Scope): Scope {
  const shared = assemblyScope(job.assembly, job.fields, job.readyAt);
  if (!file) return { ...shared, unique_prefix: uniquePrefixOf(job.id) };
  return {
    ...shared,
    file: fileVariable(file),
    previous_step: { name: file.step },
    unique_prefix: file.uniquePrefix,
    unique_original_prefix: file.uniqueOriginalPrefix,
    use,
  };
}

/**
 * `${use.*}`: each input that has a role, as `role_1`, `role_2` and so on, the first also as plain
 * `role`. A `text` input is its content; any other is its file object.
 */
export async function useVariable(inputs: readonly InputFile[]): Promise<Scope> {
  const variable = new Map<string, unknown>();
  const lastPosition = new Map<string, number>();
  for (const input of inputs) {
    if (input.role === null) continue;
    const { kind, position } = splitRole(input.role);
    let free = position ?? (lastPosition.get(kind) ?? 0) + 1;
    while (variable.has(`${kind}_${free}`)) free = Math.max(free, lastPosition.get(kind) ?? 0) + 1;
    lastPosition.set(kind, free);
    const value = kind === 'text' ? await readText(input) : fileVariable(input);
    variable.set(`${kind}_${free}`, value);
    if (free === 1) variable.set(kind, value);
  }
  return Object.fromEntries(variable);
}

async function readText(input: InputFile): Promise<string> {
  if (input.size > MAX_TEXT_BYTES) {
    const limit = `at most ${MAX_TEXT_BYTES} bytes, and "${input.name}" has ${input.size}`;
    throw new AssemblyError('INVALID_INPUT_ERROR', `An input used as "text" may have ${limit}.`);
  }
  return decodeText(await input.bytes());
}
