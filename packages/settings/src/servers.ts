import { SettingsError } from './error.ts';
import type { Variables } from './variables.ts';

export interface NatsSettings {
  urls: readonly string[];
  replicas: number | undefined;
  token: string | undefined;
  credsFile: string | undefined;
  caFile: string | undefined;
  certFile: string | undefined;
  keyFile: string | undefined;
}

export interface BucketSettings {
  /** Absent: Amazon's for the region. */
  endpoint: string | undefined;
  region: string;
  bucket: string;
  /** Empty, or with a final slash. */
  prefix: string;
  isPathStyle: boolean;
  credentials: { accessKeyId: string; secretAccessKey: string };
}

/** Undefined where no server is named. */
export function natsOf(env: Variables): NatsSettings | undefined {
  const { MILLRACE_NATS_URL: urls } = env;
  const { MILLRACE_NATS_CERT_FILE: certFile, MILLRACE_NATS_KEY_FILE: keyFile } = env;
  if (!urls) {
    const stray = Object.keys(env).find((name) => name.startsWith('MILLRACE_NATS_'));
    if (stray) throw missing('MILLRACE_NATS_URL', stray);
    return undefined;
  }
  if (certFile && !keyFile) throw missing('MILLRACE_NATS_KEY_FILE', 'MILLRACE_NATS_CERT_FILE');
  if (keyFile && !certFile) throw missing('MILLRACE_NATS_CERT_FILE', 'MILLRACE_NATS_KEY_FILE');
  return {
    urls,
    replicas: env.MILLRACE_NATS_REPLICAS,
    token: env.MILLRACE_NATS_TOKEN,
    credsFile: env.MILLRACE_NATS_CREDS_FILE,
    caFile: env.MILLRACE_NATS_CA_FILE,
    certFile,
    keyFile,
  };
}

/** Undefined where files are kept on disk. */
export function bucketOf(env: Variables): BucketSettings | undefined {
  const { MILLRACE_STORAGE_URL: url, MILLRACE_S3_ENDPOINT: endpoint } = env;
  if (!url?.startsWith('s3:')) return undefined;
  const { MILLRACE_S3_KEY: accessKeyId, MILLRACE_S3_SECRET: secretAccessKey } = env;
  if (!accessKeyId) throw missing('MILLRACE_S3_KEY', 'An s3:// MILLRACE_STORAGE_URL');
  if (!secretAccessKey) throw missing('MILLRACE_S3_SECRET', 'An s3:// MILLRACE_STORAGE_URL');
  const [, bucket = '', ...folders] = url.split('/').filter(Boolean);
  return {
    endpoint,
    region: env.MILLRACE_S3_REGION,
    bucket,
    prefix: folders.map((folder) => `${folder}/`).join(''),
    isPathStyle: env.MILLRACE_S3_PATH_STYLE ?? endpoint !== undefined,
    credentials: { accessKeyId, secretAccessKey },
  };
}

function missing(name: string, neededBy: string): SettingsError {
  return new SettingsError(`${name}: expected a value. ${neededBy} needs it.`);
}
