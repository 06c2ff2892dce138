import { z } from 'zod';
import { pick } from '../objects.ts';
import type { RobotDefinition } from './definition.ts';
import { importParams } from './import-params.ts';
import { flag, integer, oneOrMore, text, textEntry } from './params.ts';
import {
  MAX_SIGNED_SECONDS,
  S3_VENDORS,
  s3ConnectionSchema,
  type S3Errors,
  type S3VendorName,
} from './s3-vendors.ts';
import { storeParams } from './store-params.ts';

const PATH_ERROR = 'a path or an array of them';
const MAX_TAGS = 10;

const importSchema = s3ConnectionSchema.extend({
  path: oneOrMore(text().pipe(z.string().min(1, PATH_ERROR)), PATH_ERROR).describe(
    'A file, or with a final `/` a folder. `/` alone is the top of the bucket.',
  ),
  recursive: flag().default(false).describe("Whether to import a folder's subfolders too."),
  page_number: integer(1, 1_000_000)
    .default(1)
    .describe("With `recursive`: which page of each folder's files to import."),
  files_per_page: integer(1, 100_000).default(1000).describe('With `recursive`: the page size.'),
  start_file_name: text()
    .optional()
    .describe("Leaves out a folder's paths up to and including this one."),
  ...importParams,
});

const textMap = z.record(z.string(), textEntry);

const storeSchema = s3ConnectionSchema.extend({
  ...storeParams,
  acl: z
    .enum(['public-read', 'public', 'private', 'bucket-default'])
    .default('public-read')
    .describe(
      'Who may read the file. `public` is `public-read`. `bucket-default` sets no ACL, as a bucket with ACLs turned off needs.',
    ),
  headers: textMap.default({}).describe("The object's headers, over the file's `Content-Type`."),
  tags: textMap
    .refine((tags) => Object.keys(tags).length <= MAX_TAGS, `at most ${MAX_TAGS} tags`)
    .meta({ title: `an object of up to ${MAX_TAGS}` })
    .default({})
    .describe("The object's tags."),
  url_prefix: z
    .string()
    .optional()
    .describe(
      "What precedes the path in the reported URL. `{bucket}` and `{region}` are filled in. By default the bucket's URL.",
    ),
  sign_urls_for: integer(0, MAX_SIGNED_SECONDS)
    .default(0)
    .describe('Above 0, adds `signed_url` and `signed_ssl_url`, valid for this many seconds.'),
  check_integrity: flag()
    .default(false)
    .describe('Whether to send `Content-MD5`. Every body is signed with its SHA-256 in any case.'),
});

export interface S3Robot<Params extends z.ZodObject> extends RobotDefinition<Params> {
  vendor: S3VendorName;
  errors: S3Errors;
}
export type S3Import = S3Robot<typeof importSchema>;
/** A vendor without ACLs has no `acl`. */
export type S3Store = S3Robot<
  z.ZodObject<
    Omit<typeof storeSchema.shape, 'acl'> & { acl: z.ZodOptional<typeof storeSchema.shape.acl> }
  >
>;

/** The schema without the connection fields of other vendors, and without `lacking`. */
function paramsFor(vendor: S3VendorName, { shape }: z.ZodObject, lacking: string[]): z.ZodObject {
  const own: string[] = ['credentials', 'host', ...S3_VENDORS[vendor].fields];
  const keys = Object.keys(shape).filter((key) =>
    key in s3ConnectionSchema.shape ? own.includes(key) : !lacking.includes(key),
  );
  return z.object(pick(shape, keys) as z.ZodRawShape);
}

const SECRETS = ['key', 'secret', 'app_key_id', 'app_key', 'session_token'];
const STEERING = ['bucket_region', 'region', 'no_vhost'];

function importFrom(vendor: S3VendorName): S3Import {
  const { title, importErrors } = S3_VENDORS[vendor];
  const errors: S3Errors = {
    validation: 'S3_IMPORT_VALIDATION',
    denied: 'S3_IMPORT_ACCESS_DENIED',
    notFound: 'S3_NOT_FOUND',
    failure: 'IMPORT_FILE_ERROR',
    ...importErrors,
  };
  return {
    name: `/${vendor}/import`,
    summary: `Imports files and folders from ${title}.`,
    service: 'transfer',
    family: 's3-import',
    takes: 'none',
    params: paramsFor(vendor, importSchema, []) as S3Import['params'],
    secrets: SECRETS,
    steering: STEERING,
    validationError: errors.validation,
    vendor,
    errors,
  };
}

function storeIn(vendor: S3VendorName): S3Store {
  const { title, hasAcls, storeErrors } = S3_VENDORS[vendor];
  const errors: S3Errors = {
    validation: 'S3_STORE_VALIDATION',
    denied: 'S3_STORE_ACCESS_DENIED',
    notFound: 'S3_NOT_FOUND',
    failure: 'INTERNAL_COMMAND_ERROR',
    ...storeErrors,
  };
  const unsupported: Record<string, string> = hasAcls ? {} : { acl: 'The service has no ACLs.' };
  return {
    name: `/${vendor}/store`,
    summary: `Exports files to ${title}.`,
    service: 'transfer',
    family: 's3-store',
    takes: 'one',
    stores: true,
    params: paramsFor(vendor, storeSchema, Object.keys(unsupported)) as S3Store['params'],
    secrets: SECRETS,
    // A signed URL shows the access key and the session token.
    steering: [...STEERING, 'sign_urls_for'],
    unsupported,
    validationError: errors.validation,
    vendor,
    errors,
  };
}

export const backblazeImport = importFrom('backblaze');
export const backblazeStore = storeIn('backblaze');
export const cloudflareImport = importFrom('cloudflare');
export const cloudflareStore = storeIn('cloudflare');
export const digitaloceanImport = importFrom('digitalocean');
export const digitaloceanStore = storeIn('digitalocean');
export const minioImport = importFrom('minio');
export const minioStore = storeIn('minio');
export const s3Import = importFrom('s3');
export const s3Store = storeIn('s3');
export const supabaseImport = importFrom('supabase');
export const supabaseStore = storeIn('supabase');
export const tigrisImport = importFrom('tigris');
export const tigrisStore = storeIn('tigris');
export const wasabiImport = importFrom('wasabi');
export const wasabiStore = storeIn('wasabi');
