import { isIP } from 'node:net';
import {
  AssemblyError,
  type ErrorCode,
  type S3Connection,
  type S3VendorName,
} from '@millrace/assembly';
import type { S3Address } from '@millrace/storage';

/** All that it takes to reach a bucket. */
export interface Address extends S3Address {
  /** Without the bucket, and without a final slash. */
  endpoint: string;
  /** What precedes an object's path in its public URL. */
  urlPrefix: string;
}

type Field = Exclude<keyof S3Connection, 'no_vhost'>;

/** Reads a field that the step can't do without. */
type Need = (field: Field) => string;

interface Service {
  host: string;
  region: string;
  /** Whether it has a host name for each bucket. */
  hasVhosts: boolean;
}

const DEFAULT_REGION = 'us-east-1';
const AMAZON_HOST = 's3.amazonaws.com';
/** A certificate for `*.host` covers one label, so a bucket with a dot goes in the path. */
const DNS_LABEL = /^[a-z0-9][a-z0-9-]{1,61}[a-z0-9]$/;

/** The id of an application key starts with the number of its account's cluster. */
const BACKBLAZE_REGIONS = [
  'us-west-000',
  'us-west-001',
  'us-west-002',
  'eu-central-003',
  'us-west-004',
  'us-east-005',
  'ca-east-006',
];

const SERVICES: Record<S3VendorName, (given: S3Connection, need: Need) => Service> = {
  s3: ({ host = AMAZON_HOST, bucket_region: given, no_vhost: noVhost }) => {
    const region = given ?? regionIn(host) ?? DEFAULT_REGION;
    return { host: s3HostOf(host, region), region, hasVhosts: !noVhost };
  },
  minio: ({ bucket_region: region = DEFAULT_REGION }, need) => ({
    host: need('host'),
    region,
    hasVhosts: false,
  }),
  cloudflare: (_, need) => ({
    // The dashboard shows the endpoint with a bucket's name after it.
    host: need('host').replace(/(?<=\.r2\.cloudflarestorage\.com)\/.*/, ''),
    region: 'auto',
    hasVhosts: false,
  }),
  digitalocean: ({ host, region = DEFAULT_REGION }, need) => ({
    host: host ?? `${need('region')}.digitaloceanspaces.com`,
    region,
    hasVhosts: true,
  }),
  wasabi: ({ host, bucket_region: given }) => {
    const region = given ?? regionIn(host) ?? DEFAULT_REGION;
    return { host: host ?? `s3.${region}.wasabisys.com`, region, hasVhosts: false };
  },
  backblaze: ({ host, bucket_region: given }, need) => {
    const cluster = need('app_key_id').slice(0, 3);
    const ofKey = BACKBLAZE_REGIONS.find((name) => name.endsWith(`-${cluster}`));
    const region = given ?? regionIn(host) ?? ofKey ?? need('bucket_region');
    return { host: host ?? `s3.${region}.backblazeb2.com`, region, hasVhosts: true };
  },
  tigris: ({ host = 't3.storage.dev', bucket_region: region = 'auto' }) => ({
    host,
    region,
    hasVhosts: true,
  }),
  supabase: ({ bucket_region: region = DEFAULT_REGION }, need) => ({
    host: need('host').replace(/(\/storage\/v1\/s3)?\/?$/, '/storage/v1/s3'),
    region,
    hasVhosts: false,
  }),
};

/** Pure: it reads nothing of the machine and asks no server. */
export function addressOf(vendor: S3VendorName, given: S3Connection, code: ErrorCode): Address {
  const need: Need = (field) => {
    const value = given[field];
    if (value) return value;
    throw new AssemblyError(code, `${field}: expected a value, in the step or its credentials.`);
  };
  const bucket = need(vendor === 'digitalocean' ? 'space' : 'bucket');
  const credentials = {
    accessKeyId: need(vendor === 'backblaze' ? 'app_key_id' : 'key'),
    secretAccessKey: need(vendor === 'backblaze' ? 'app_key' : 'secret'),
    sessionToken: given.session_token,
  };
  const { host, region, hasVhosts } = SERVICES[vendor](given, need);
  const url = endpointOf(host, code);
  const endpoint = url.href.replace(/\/+$/, '');
  const isDomain = url.hostname.includes('.') && !isIP(url.hostname);
  const isPathStyle = !(hasVhosts && isDomain && DNS_LABEL.test(bucket));
  const publicRoot = vendor === 'supabase' ? endpoint.replace(/s3$/, 'object/public') : endpoint;
  const urlPrefix = isPathStyle
    ? `${publicRoot}/${bucket}/`
    : `${publicRoot.replace('//', `//${bucket}.`)}/`;
  return { endpoint, region, bucket, isPathStyle, urlPrefix, credentials };
}

/** `/s3/*` is documented to reach a host other than Amazon's by HTTP unless it has a scheme. */
function s3HostOf(host: string, region: string): string {
  if (host !== AMAZON_HOST) return /:\/\/|\.amazonaws\.com$/.test(host) ? host : `http://${host}`;
  if (region === DEFAULT_REGION) return host;
  return `s3.${region}.amazonaws.com${region.startsWith('cn-') ? '.cn' : ''}`;
}

function regionIn(host = ''): string | undefined {
  return /\bs3[.-]([a-z]{2}(?:-[a-z]+)+-\d+)\./.exec(host)?.[1];
}

function endpointOf(host: string, code: ErrorCode): URL {
  const url = URL.parse(host.includes('://') ? host.replace(/^s3:/, 'https:') : `https://${host}`);
  if (url && /^https?:$/.test(url.protocol) && url.href === url.origin + url.pathname) return url;
  throw new AssemblyError(code, 'host: expected a host, or an http or https URL with only a path.');
}
