import type { InputFile } from '@millrace/worker';
import { Refusal, type ArchiveReader } from './archive.ts';

type Format = 'zip' | 'tar' | 'gzip';

/** Loaded on first use, so that a service which only packs starts without them. */
const READERS: Record<Format, () => Promise<ArchiveReader>> = {
  zip: async () => (await import('./zip.ts')).readZip,
  tar: async () => (await import('./tar.ts')).readTar,
  gzip: async () => (await import('./gzip.ts')).readGzip,
};

const FORMAT_OF_MIME = new Map<string | null, Format>([
  ['application/zip', 'zip'],
  ['application/java-archive', 'zip'],
  ['application/x-tar', 'tar'],
  ['application/gzip', 'gzip'],
]);

/** A file that is named as an archive and isn't one is an error that the user wants to hear of. */
const FORMAT_OF_EXTENSION = new Map<string, Format>([
  ['zip', 'zip'],
  ['tar', 'tar'],
  ['tgz', 'gzip'],
  ['gz', 'gzip'],
]);

const OTHER_ARCHIVES =
  /^application\/(x-|vnd\.)?(7z|rar|bzip2?|xz|lzma|lzip|lz4|zstd|compress|cpio|arj|ace|lzh|ms-cab|unix-archive|deb|rpm|iso9660|xar|apple-diskimage)\b/;

/** Null for a file that is no archive. */
export async function readerOf({ mime, ext }: InputFile): Promise<ArchiveReader | null> {
  if (mime && OTHER_ARCHIVES.test(mime)) {
    throw new Refusal(`it is ${mime}, and only zip, tar and gzip can be read`);
  }
  const format = FORMAT_OF_MIME.get(mime) ?? FORMAT_OF_EXTENSION.get(ext);
  return format ? READERS[format]() : null;
}
