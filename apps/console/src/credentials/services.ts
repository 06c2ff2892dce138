import type { S3VendorName } from '@millrace/assembly';

export interface Parameter {
  name: string;
  label: string;
  placeholder?: string;
  kind?: 'secret' | 'secret lines';
}

interface Service {
  title: string;
  parameters: readonly Parameter[];
}

const bucket = { name: 'bucket', label: 'Bucket' };
const region = { name: 'bucket_region', label: 'Region', placeholder: 'us-east-1' };
const host = { name: 'host', label: 'Endpoint', placeholder: 'https://' };
const keys: Parameter[] = [
  { name: 'key', label: 'Access key' },
  { name: 'secret', label: 'Secret', kind: 'secret' },
];
const usual = [
  bucket,
  region,
  { ...host, placeholder: 'Only if it is not the usual one' },
  ...keys,
];

const SERVICES: Record<S3VendorName | 'sftp' | 'http', Service> = {
  s3: { title: 'Amazon S3', parameters: usual },
  backblaze: {
    title: 'Backblaze B2',
    parameters: [
      bucket,
      region,
      { name: 'app_key_id', label: 'Application key id' },
      { name: 'app_key', label: 'Application key', kind: 'secret' },
    ],
  },
  cloudflare: { title: 'Cloudflare R2', parameters: [bucket, host, ...keys] },
  digitalocean: {
    title: 'DigitalOcean Spaces',
    parameters: [
      { name: 'space', label: 'Space' },
      { name: 'region', label: 'Region', placeholder: 'fra1' },
      ...keys,
    ],
  },
  minio: { title: 'MinIO', parameters: [bucket, region, host, ...keys] },
  supabase: { title: 'Supabase Storage', parameters: [bucket, region, host, ...keys] },
  tigris: { title: 'Tigris', parameters: usual },
  wasabi: { title: 'Wasabi', parameters: usual },
  sftp: {
    title: 'SFTP',
    parameters: [
      { name: 'host', label: 'Host' },
      { name: 'port', label: 'Port', placeholder: '22' },
      { name: 'user', label: 'User' },
      { name: 'password', label: 'Password', kind: 'secret' },
      { name: 'private_key', label: 'Private key', kind: 'secret lines' },
      { name: 'host_key', label: 'Host key', placeholder: 'SHA256:…' },
    ],
  },
  http: {
    title: 'HTTP',
    parameters: [
      {
        name: 'headers',
        label: 'Headers, one a line',
        placeholder: 'Authorization: Bearer …',
        kind: 'secret lines',
      },
    ],
  },
};

export const SERVICE_TYPES = Object.keys(SERVICES);

/** The API takes any type. */
export function serviceOf(type: string): Service {
  return SERVICE_TYPES.includes(type)
    ? SERVICES[type as keyof typeof SERVICES]
    : { title: type, parameters: [] };
}
