import { z } from 'zod';

export const TUS_PATH = '/resumable/files';

export const FILE_TYPES = ['image', 'video', 'audio', 'pdf', 'office', 'xls'] as const;
export type FileType = (typeof FILE_TYPES)[number];

export const metaSchema = z.record(z.string(), z.unknown());
export type Meta = z.infer<typeof metaSchema>;

/** A file as events and jobs carry it: what can't be derived, and a reference to its bytes. */
export const fileRecordSchema = z.object({
  id: z.string(),
  storageKey: z.string(),
  /** When the bytes were stored, in epoch milliseconds. Their expiry counts from here. */
  storedAt: z.number(),
  name: z.string(),
  size: z.number(),
  md5hash: z.string(),
  /** Null until `/upload/handle` has looked at the content. */
  mime: z.string().nullable(),
  field: z.string().nullable(),
  meta: metaSchema,
  userMeta: metaSchema,
  /** Of an upload that came by tus, its id there. */
  tusId: z.string().optional(),
  /** Where it, or the file that it derives from, was imported from. */
  importUrl: z.string().optional(),
  original: z.object({ id: z.string(), name: z.string(), path: z.string(), md5hash: z.string() }),
});
export type FileRecord = z.infer<typeof fileRecordSchema>;

/** The file object of the API, which is also what `${file.*}` reads. */
export interface FileObject {
  id: string;
  name: string;
  basename: string;
  ext: string;
  size: number;
  mime: string | null;
  type: FileType | null;
  field: string | null;
  md5hash: string;
  original_id: string;
  original_name: string;
  original_basename: string;
  original_path: string;
  original_md5hash: string;
  from_batch_import: boolean;
  is_tus_file: boolean;
  tus_upload_url: string | null;
  is_temp_url: boolean;
  import_url?: string;
  url: string;
  ssl_url: string;
  meta: Meta;
  user_meta: Meta;
}

export function describeFile(file: FileRecord, url: string, publicUrl: string): FileObject {
  return {
    id: file.id,
    name: file.name,
    ...splitName(file.name),
    size: file.size,
    mime: file.mime,
    type: typeOfMime(file.mime),
    field: file.field,
    md5hash: file.md5hash,
    original_id: file.original.id,
    original_name: file.original.name,
    original_basename: splitName(file.original.name).basename,
    original_path: file.original.path,
    original_md5hash: file.original.md5hash,
    from_batch_import: false,
    is_tus_file: file.tusId !== undefined,
    tus_upload_url: file.tusId ? `${publicUrl}${TUS_PATH}/${file.tusId}` : null,
    is_temp_url: true,
    ...(file.importUrl && { import_url: file.importUrl }),
    url,
    ssl_url: url,
    meta: file.meta,
    user_meta: file.userMeta,
  };
}

/** The extension is lowercase, so that a condition on `jpg` holds for a camera's `IMG_1.JPG`. */
export function splitName(name: string): { basename: string; ext: string } {
  const dot = name.lastIndexOf('.');
  if (dot <= 0) return { basename: name, ext: '' };
  return { basename: name.slice(0, dot), ext: name.slice(dot + 1).toLowerCase() };
}

/** The rule of `${file.url_name}`. */
export function slugOf(name: string): string {
  return name.replaceAll(' ', '-').replace(/[^\w.-]/gu, '_');
}

const TYPE_BY_MIME: readonly [RegExp, FileType][] = [
  [/^image\//, 'image'],
  [/^video\//, 'video'],
  [/^audio\//, 'audio'],
  [/^application\/pdf$/, 'pdf'],
  [/^application\/vnd\.(ms-excel|.*spreadsheet)/, 'xls'],
  [/^application\/(msword|rtf|vnd\.(ms-(word|powerpoint)|openxml|oasis\.opendocument))/, 'office'],
];

export function typeOfMime(mime: string | null): FileType | null {
  return TYPE_BY_MIME.find(([pattern]) => pattern.test(mime ?? ''))?.[1] ?? null;
}
