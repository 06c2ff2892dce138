import { existsSync } from 'node:fs';
import { access, constants, mkdir, stat } from 'node:fs/promises';
import { UsageError } from '../exit.ts';
import { describeFileError } from '../system/file-error.ts';
import type { Upload } from './multipart.ts';

export function parseField(argument: string): [string, string] {
  const [, name, value] = /^([^=]+)=(.*)$/s.exec(argument) ?? [];
  if (name === undefined || value === undefined) {
    throw new UsageError(`--field takes name=value, not "${argument}".`);
  }
  return [name, value];
}

/** `path`, or `field=path` where no file has that very name. */
export async function parseUpload(argument: string): Promise<Upload> {
  const hasField = /^[^=/]+=/.test(argument) && !existsSync(argument);
  const [field, path] = hasField ? parseField(argument) : ['file', argument];
  const stats = await access(path, constants.R_OK)
    .then(() => stat(path))
    .catch((error: unknown) => {
      throw describeFileError(path, error);
    });
  if (stats.isDirectory())
    throw new UsageError(`${path} is a folder. Name its files, as in ${path}/*`);
  if (!stats.isFile()) throw new UsageError(`${path} is not a regular file.`);
  return { field, path, size: stats.size };
}

export function parseEndpoint(argument: string): string {
  if (/^https?:\/\//.test(argument) && URL.canParse(argument)) return argument.replace(/\/+$/, '');
  throw new UsageError(`--endpoint takes an http or https URL, not "${argument}".`);
}

/** Before the work, so that none of it is done in vain. */
export async function prepareOutput(out: string): Promise<void> {
  await mkdir(out, { recursive: true })
    .then(() => access(out, constants.W_OK))
    .catch((error: unknown) => {
      throw describeFileError(out, error);
    });
}
