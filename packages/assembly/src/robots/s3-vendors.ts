import { z } from 'zod';
import type { ErrorCode } from '../errors.ts';
import { WEEK_SECONDS } from './durations.ts';
import { credentialsName, flag, matching, text } from './params.ts';

/** A bucket and a region become part of a host name, whose domain they must not change. */
const BUCKET = /^[a-z0-9][\w.-]{0,253}[a-z0-9]$/i;
export const S3_REGION = /^[a-z0-9][a-z0-9-]{0,62}$/;

const bucket = matching(BUCKET, 'a bucket name of letters, digits, ".", "_" and "-"').optional();
const region = matching(S3_REGION, 'a region such as "us-east-1"').optional();
/** It is sent in a header. */
const token = matching(/^[ -~]+$/, 'printable ASCII').optional();

/** Each vendor takes some of these. All are optional, since stored credentials may give them. */
export const s3ConnectionSchema = z.object({
  credentials: credentialsName().describe('Stored values of these parameters.'),
  host: z.string().optional().describe("The service's endpoint, as a host or a URL."),
  bucket: bucket.describe('The name of the bucket.'),
  space: bucket.describe('The name of the Space.'),
  bucket_region: region.describe("The bucket's region."),
  region: region.describe("The Space's region, such as `fra1`."),
  key: token.describe('The access key.'),
  secret: text().optional().describe('The secret of the access key.'),
  app_key_id: token.describe('The id of an application key.'),
  app_key: text().optional().describe('The application key.'),
  session_token: token.describe('The token that goes with temporary credentials.'),
  no_vhost: flag().optional().describe('Whether the bucket goes in the path, not in the host.'),
});
export type S3Connection = z.output<typeof s3ConnectionSchema>;

export type S3Errors = Record<'validation' | 'denied' | 'notFound' | 'failure', ErrorCode>;

export interface S3Vendor {
  title: string;
  fields: readonly (keyof S3Connection)[];
  hasAcls: boolean;
  /** Where the official list has codes of its own for this vendor. */
  importErrors?: Partial<S3Errors>;
  storeErrors?: Partial<S3Errors>;
}

const USUAL = ['bucket', 'bucket_region', 'key', 'secret'] as const;

const VENDORS = {
  s3: {
    title: 'Amazon S3 or a compatible service',
    fields: [...USUAL, 'session_token', 'no_vhost'],
    hasAcls: true,
  },
  minio: { title: 'MinIO', fields: USUAL, hasAcls: true },
  cloudflare: {
    title: 'Cloudflare R2',
    fields: ['bucket', 'key', 'secret'],
    hasAcls: false,
    importErrors: { validation: 'CLOUDFLARE_IMPORT_VALIDATION' },
  },
  digitalocean: {
    title: 'DigitalOcean Spaces',
    fields: ['space', 'region', 'key', 'secret'],
    hasAcls: true,
    storeErrors: { denied: 'DIGITALOCEAN_STORE_ACCESS_DENIED' },
  },
  wasabi: { title: 'Wasabi', fields: USUAL, hasAcls: true },
  backblaze: {
    title: 'Backblaze B2',
    fields: ['bucket', 'bucket_region', 'app_key_id', 'app_key'],
    hasAcls: false,
    importErrors: {
      denied: 'BACKBLAZE_IMPORT_ACCESS_DENIED',
      notFound: 'BACKBLAZE_IMPORT_NOT_FOUND',
    },
    storeErrors: { denied: 'BACKBLAZE_STORE_ACCESS_DENIED', failure: 'BACKBLAZE_STORE_FAILURE' },
  },
  tigris: { title: 'Tigris', fields: USUAL, hasAcls: true },
  supabase: { title: 'Supabase Storage', fields: USUAL, hasAcls: false },
} satisfies Record<string, S3Vendor>;

export type S3VendorName = keyof typeof VENDORS;
export const S3_VENDORS: Readonly<Record<S3VendorName, S3Vendor>> = VENDORS;

/** The longest that a Signature Version 4 URL may last. */
export const MAX_SIGNED_SECONDS = WEEK_SECONDS;
