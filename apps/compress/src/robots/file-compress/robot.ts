import type { fileCompress, ParamsOf } from '@millrace/assembly';
import type { NewFile, Robot } from '@millrace/worker';
import { gzip } from './deflate/gzip.ts';
import type { Entry } from './entry.ts';
import { entriesOf } from './naming/entries.ts';
import { safeName, shorten } from './naming/safe-names.ts';
import { tar } from './tar.ts';
import { zip } from './zip/zip.ts';

type Params = ParamsOf<typeof fileCompress>;

/** 7-Zip calls any longer AES password wrong. */
const MAX_PASSWORD_BYTES = 99;

const robot: Robot<typeof fileCompress> = async (run) => {
  for (const warning of warningsFor(run.params)) run.warn(warning);
  return [archiveOf(await entriesOf(run), run.params, run.signal)];
};
export default robot;

function archiveOf(entries: readonly Entry[], params: Params, signal: AbortSignal): NewFile {
  const level = Math.abs(params.compression_level);
  const named = (extension: string): string => nameOf(params.archive_name, extension);
  if (params.format === 'zip') {
    const { password, zip_encryption: encryption } = params;
    const protection = password ? { password, encryption } : undefined;
    const content = zip(entries, { level, protection }, signal);
    return { name: named('.zip'), mime: 'application/zip', content };
  }
  const content = tar(entries, signal);
  return params.gzip
    ? { name: named('.tar.gz'), mime: 'application/gzip', content: gzip(content, level) }
    : { name: named('.tar'), mime: 'application/x-tar', content };
}

function nameOf(archiveName: string, extension: string): string {
  const name = safeName(archiveName);
  return shorten(name.toLowerCase().endsWith(extension) ? name : name + extension);
}

function* warningsFor(params: Params): Generator<string> {
  const { format, password } = params;
  if (format === 'zip' && params.gzip) yield '"gzip" has no effect on a zip archive.';
  if (password === undefined) return;
  if (format === 'tar') {
    yield '"password" has no effect on a tar archive, so it is not encrypted. Use the format "zip".';
  } else if (password === '') {
    yield '"password" is empty, so the archive is not encrypted.';
  } else if (
    params.zip_encryption === 'aes256' &&
    Buffer.byteLength(password) > MAX_PASSWORD_BYTES
  ) {
    yield `"password" is longer than ${MAX_PASSWORD_BYTES} bytes, so 7-Zip can't open the archive.`;
  }
}
