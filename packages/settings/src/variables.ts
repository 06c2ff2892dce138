import { availableParallelism } from 'node:os';
import { z } from 'zod';

const HOUR_SECONDS = 3600;
/** Node's timers overflow past 2^31 ms. */
const MAX_TIMER_SECONDS = 24 * 24 * HOUR_SECONDS;
const MIB = 1024 * 1024;

const DAYS_ERROR = 'a number from 0.0002 to 3650';
const ALLOW_ERROR = 'host names, addresses or CIDRs without ports, separated by commas';
const NATS_ERROR = 'a URL such as nats://user:password@host:4222, or several separated by commas';
const STORAGE_ERROR = 'file:///path or s3://bucket/prefix';

function splitList(list: string): string[] {
  return list
    .split(',')
    .map((entry) => entry.trim())
    .filter(Boolean);
}

function whole(min: number, max = Number.MAX_SAFE_INTEGER): z.ZodType<number> {
  const error =
    max === Number.MAX_SAFE_INTEGER
      ? `a whole number of at least ${min}`
      : `a whole number from ${min} to ${max}`;
  return z.coerce.number({ error }).int({ error }).min(min, { error }).max(max, { error });
}

function secret(minLength: number): z.ZodOptional<z.ZodString> {
  return z.string().min(minLength, `at least ${minLength} characters`).optional();
}

/** Every environment variable that we read. */
export const variablesSchema = z.object({
  MILLRACE_HOST: z.string().default('127.0.0.1'),
  MILLRACE_PORT: whole(0, 65535).default(3000),
  MILLRACE_PUBLIC_URL: z.url({ protocol: /^https?$/, error: 'an http or https URL' }).optional(),
  MILLRACE_INTERNAL_HOST: z.string().default('127.0.0.1'),
  MILLRACE_MONITOR_PORT: whole(1, 65535).optional(),
  MILLRACE_DATA_DIR: z.string().default('.millrace'),
  MILLRACE_NATS_URL: z
    .string()
    .transform(splitList)
    .pipe(z.array(z.url({ protocol: /^(nats|tls)$/, error: NATS_ERROR })).min(1, NATS_ERROR))
    .optional(),
  MILLRACE_NATS_REPLICAS: whole(1, 5).optional(),
  MILLRACE_NATS_TOKEN: z.string().optional(),
  MILLRACE_NATS_CREDS_FILE: z.string().optional(),
  MILLRACE_NATS_CA_FILE: z.string().optional(),
  MILLRACE_NATS_CERT_FILE: z.string().optional(),
  MILLRACE_NATS_KEY_FILE: z.string().optional(),
  MILLRACE_STORAGE_URL: z
    .string()
    .regex(/^(file:\/\/(localhost)?\/.*|s3:\/\/[\w.-]+(\/[\w.-]+)*\/?)$/, STORAGE_ERROR)
    .optional(),
  MILLRACE_S3_ENDPOINT: z.url({ protocol: /^https?$/, error: 'an http or https URL' }).optional(),
  MILLRACE_S3_REGION: z
    .string()
    .regex(/^[a-z0-9-]+$/, 'a region such as eu-west-1')
    .default('us-east-1'),
  MILLRACE_S3_KEY: z.string().optional(),
  MILLRACE_S3_SECRET: z.string().optional(),
  MILLRACE_S3_PATH_STYLE: z.stringbool('true or false').optional(),
  MILLRACE_WORKSPACE: z
    .string()
    .regex(/^[a-z0-9][a-z0-9-]*$/, 'lowercase letters, digits and dashes')
    .default('default'),
  MILLRACE_REGION: z.string().default('local'),
  MILLRACE_AUTH_KEY: z.string().optional(),
  MILLRACE_AUTH_SECRET: z.string().optional(),
  MILLRACE_MASTER_KEY: secret(32),
  MILLRACE_OUTBOUND_ALLOW: z
    .string()
    .default('')
    .transform(splitList)
    .pipe(z.array(z.union([z.hostname(), z.ipv6(), z.cidrv4(), z.cidrv6()], ALLOW_ERROR))),
  MILLRACE_LOG_LEVEL: z
    .enum(['debug', 'info', 'warn', 'error', 'silent'], 'debug, info, warn, error or silent')
    .default('info'),

  MILLRACE_RATE_LIMIT: whole(0).default(6000),
  MILLRACE_TOKEN_LIFE_SECONDS: whole(1).default(6 * HOUR_SECONDS),
  MILLRACE_NOTIFY_TIMEOUT_SECONDS: whole(1, 600).default(30),
  MILLRACE_NOTIFY_RETRY_SECONDS: whole(1, HOUR_SECONDS).default(40),
  MILLRACE_MAX_LISTED: whole(1).default(200_000),

  MILLRACE_CDN_DOMAIN: z.hostname('a domain such as cdn.example.com').toLowerCase().optional(),
  MILLRACE_CDN_TIMEOUT_SECONDS: whole(1, 600).default(120),
  MILLRACE_CDN_CACHE_BYTES: whole(MIB).default(10 * 1024 * MIB),
  MILLRACE_BLOCK_CACHE_BYTES: whole(16 * MIB).default(4 * 1024 * MIB),

  MILLRACE_JOB_SLOTS: whole(1, 1024).default(2 * availableParallelism()),
  MILLRACE_JOB_WINDOW: whole(1).default(128),
  MILLRACE_MAX_BACKLOG: whole(1).default(50_000),
  MILLRACE_STOP_GRACE_SECONDS: whole(0, 24 * HOUR_SECONDS).default(5),
  MILLRACE_JOB_ATTEMPTS: whole(1, 100).default(5),
  MILLRACE_ACK_WAIT_SECONDS: whole(1, HOUR_SECONDS).default(10),
  MILLRACE_JOB_TIMEOUT_SECONDS: whole(1, MAX_TIMER_SECONDS).default(HOUR_SECONDS),
  MILLRACE_UPLOAD_TIMEOUT_SECONDS: whole(1, MAX_TIMER_SECONDS).default(8 * HOUR_SECONDS),
  MILLRACE_UPLOAD_IDLE_SECONDS: whole(1, MAX_TIMER_SECONDS).default(120),
  MILLRACE_ASSEMBLY_TIMEOUT_SECONDS: whole(1, MAX_TIMER_SECONDS).default(8 * HOUR_SECONDS),
  MILLRACE_FILE_RETENTION_SECONDS: whole(1).default(24 * HOUR_SECONDS),
  MILLRACE_SWEEP_SECONDS: whole(1, 24 * HOUR_SECONDS).default(900),
  MILLRACE_STATUS_RETENTION_DAYS: z.coerce
    .number(DAYS_ERROR)
    .min(0.0002, DAYS_ERROR)
    .max(3650, DAYS_ERROR)
    .default(30),

  MILLRACE_MAX_UPLOAD_BYTES: whole(1).default(200 * 1024 * MIB),
  MILLRACE_MAX_FILES: whole(1).default(100_000),
  MILLRACE_MAX_FIELDS: whole(1).default(1000),
  MILLRACE_MAX_FIELD_BYTES: whole(1).default(4 * MIB),
  MILLRACE_MAX_STEPS: whole(1).default(500),
  MILLRACE_MAX_JSON_DEPTH: whole(8, 1000).default(32),
  MILLRACE_MAX_JOBS: whole(1).default(1_000_000),
  MILLRACE_MAX_IMAGE_PIXELS: whole(1).default(16383 * 16383),
  MILLRACE_MAX_ARCHIVE_ENTRIES: whole(1).default(100_000),
  MILLRACE_MAX_EXPANDED_BYTES: whole(1).default(50 * 1024 * MIB),
  MILLRACE_MAX_DOCUMENT_PAGES: whole(1).default(5000),
  MILLRACE_MAX_MEDIA_SECONDS: whole(1).default(48 * HOUR_SECONDS),
  MILLRACE_DISK_RESERVE_BYTES: whole(0).default(256 * MIB),
  MILLRACE_MAX_IMPORT_BYTES: whole(1).default(200 * 1024 * MIB),
  MILLRACE_MAX_REDIRECTS: whole(0, 100).default(10),
  MILLRACE_CONVERT_TIMEOUT_SECONDS: whole(1, HOUR_SECONDS).default(180),
  MILLRACE_PROBE_TIMEOUT_SECONDS: whole(1, HOUR_SECONDS).default(60),
  MILLRACE_SCRIPT_TIMEOUT_MS: whole(1, 600_000).default(1000),
  MILLRACE_SCRIPT_MEMORY_BYTES: whole(MIB, 1024 * MIB).default(64 * MIB),
});

export type Variables = z.output<typeof variablesSchema>;
