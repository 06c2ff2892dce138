import { z } from 'zod';
import { splitName } from './file-names.ts';
import { FILE_TYPES, typeOfMime } from './file-types.ts';
import { TUS_PATH } from './urls.ts';

export const metaSchema = z.record(z.string(), z.unknown());
export type Meta = z.infer<typeof metaSchema>;

const locationSchema = z.object({
  url: z.string(),
  ssl_url: z.string(),
  signed_url: z.string().optional(),
  signed_ssl_url: z.string().optional(),
});
/** Where a store step has put a file. */
export type Location = z.infer<typeof locationSchema>;

const remoteSchema = z.object({
  /** Signed or with a password, where the origin needs that. */
  url: z.string(),
  headers: z.record(z.string(), z.string()),
  /** Its ETag, or else its Last-Modified. A reply with another is of a changed file. */
  version: z.string().nullable(),
  hasRanges: z.boolean(),
});
/** Where the bytes of a stub lie. */
export type Remote = z.infer<typeof remoteSchema>;

export const servingSchema = z.object({
  headers: z.record(z.string(), z.string()).optional(),
  /**
   * Marks a playlist whose links are bare queries, such as `?asset=a%2Fseg__0.ts`. Each reply adds
   * the viewer's other parameters, and signs the links unless `signForSeconds` is 0. Only the links
   * of an entry get a new expiry; others keep that of the request.
   */
  links: z.object({ signForSeconds: z.number(), isEntry: z.boolean() }).optional(),
  /** What a viewer will want next, each as the query parameters that differ. */
  prefetch: z.array(z.record(z.string(), z.string())).optional(),
});
/** How the CDN route is to send a file. */
export type Serving = z.infer<typeof servingSchema>;

/** A file as events and jobs carry it: what can't be derived, and a reference to its bytes. */
export const fileRecordSchema = z.object({
  id: z.string(),
  /** Of a stub, nothing is stored under it: it stands for this version of the remote file. */
  storageKey: z.string(),
  remote: remoteSchema.optional(),
  /** Where it can be read while it is being written. Its size and hash are not yet known. */
  liveUrl: z.string().optional(),
  serving: servingSchema.optional(),
  /** When the bytes were stored, in epoch milliseconds. Their expiry counts from here. */
  storedAt: z.number(),
  name: z.string(),
  size: z.number(),
  /** Null for a stub, and for a resumable upload until `/upload/handle` has read it. */
  md5hash: z.string().nullable(),
  /** Null until `/upload/handle` has looked at the content. */
  mime: z.string().nullable(),
  field: z.string().nullable(),
  meta: metaSchema,
  userMeta: metaSchema,
  /** Of an upload that came by tus, its id there. */
  tusId: z.string().optional(),
  location: locationSchema.optional(),
  /** Where it, or the file that it derives from, was imported from. */
  importUrl: z.string().optional(),
  original: z.object({
    id: z.string(),
    name: z.string(),
    path: z.string(),
    md5hash: z.string().nullable(),
  }),
});
export type FileRecord = z.infer<typeof fileRecordSchema>;

/** The file object of the API, which is also what `${file.*}` reads. */
export const fileObjectSchema = z.object({
  id: z.string(),
  name: z.string(),
  basename: z.string(),
  ext: z.string().describe('In lowercase, without the dot.'),
  size: z.int(),
  mime: z.string().nullable().describe('Found from the content.'),
  type: z.enum(FILE_TYPES).nullable(),
  field: z.string().nullable(),
  md5hash: z.string().nullable(),
  original_id: z.string(),
  original_name: z.string(),
  original_basename: z.string(),
  original_path: z.string(),
  original_md5hash: z.string().nullable(),
  from_batch_import: z.boolean(),
  is_tus_file: z.boolean(),
  tus_upload_url: z.string().nullable(),
  is_temp_url: z.boolean(),
  import_url: z.string().optional(),
  ...locationSchema.shape,
  meta: metaSchema,
  user_meta: metaSchema,
});
export type FileObject = z.infer<typeof fileObjectSchema>;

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
    is_temp_url: !file.location,
    ...(file.importUrl && { import_url: file.importUrl }),
    url,
    ssl_url: url,
    ...file.location,
    meta: file.meta,
    user_meta: file.userMeta,
  };
}
