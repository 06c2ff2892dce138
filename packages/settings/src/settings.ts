import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { SettingsError } from './error.ts';
import { bucketOf, natsOf, type BucketSettings, type NatsSettings } from './servers.ts';
import { variablesSchema, type Variables } from './variables.ts';

export type Environment = Readonly<Record<string, string | undefined>>;

export interface Limits {
  maxUploadBytes: number;
  maxFiles: number;
  maxFields: number;
  maxFieldBytes: number;
  maxSteps: number;
  maxJsonDepth: number;
  maxJobs: number;
  maxImagePixels: number;
  maxArchiveEntries: number;
  maxExpandedBytes: number;
  maxDocumentPages: number;
  maxMediaSeconds: number;
  maxImportBytes: number;
  maxRedirects: number;
  convertTimeoutMs: number;
  probeTimeoutMs: number;
  scriptTimeoutMs: number;
  scriptMemoryBytes: number;
}

/** A class so that Nest can inject it by type. */
export class Settings {
  readonly host: string;
  readonly port: number;
  readonly publicUrl: string | undefined;
  readonly internalHost: string;
  readonly monitorPort: number | undefined;
  readonly dataDir: string;
  /** Where files are kept, unless there is a `bucket`. */
  readonly storageDir: string;
  readonly bucket: BucketSettings | undefined;
  readonly diskReserveBytes: number;
  readonly scratchDir: string;
  readonly outboundAllow: readonly string[];
  readonly nats: NatsSettings | undefined;
  readonly workspace: string;
  readonly region: string;
  readonly authKey: string | undefined;
  readonly authSecret: string | undefined;
  readonly masterKey: string | undefined;
  readonly logLevel: Variables['MILLRACE_LOG_LEVEL'];
  readonly rateLimit: number;
  readonly tokenLifeMs: number;
  readonly notifyTimeoutMs: number;
  readonly notifyRetryMs: number;
  readonly maxListed: number;
  readonly cdnDomain: string | undefined;
  readonly cdnTimeoutMs: number;
  readonly cdnCacheBytes: number;
  readonly blockCacheBytes: number;
  readonly jobSlots: number;
  readonly jobWindow: number;
  readonly maxBacklog: number;
  readonly stopGraceMs: number;
  readonly jobAttempts: number;
  readonly ackWaitMs: number;
  readonly jobTimeoutMs: number;
  readonly uploadTimeoutMs: number;
  readonly uploadIdleMs: number;
  readonly assemblyTimeoutMs: number;
  readonly fileRetentionMs: number;
  readonly sweepPauseMs: number;
  readonly statusRetentionMs: number;
  readonly limits: Limits;

  /** Throws a `SettingsError` that names every variable at fault. */
  constructor(environment: Environment) {
    const env = parseVariables(environment);
    this.host = env.MILLRACE_HOST;
    this.port = env.MILLRACE_PORT;
    this.publicUrl = env.MILLRACE_PUBLIC_URL?.replace(/\/+$/, '');
    this.internalHost = env.MILLRACE_INTERNAL_HOST;
    this.monitorPort = env.MILLRACE_MONITOR_PORT;
    this.dataDir = resolve(env.MILLRACE_DATA_DIR);
    this.bucket = bucketOf(env);
    this.storageDir = env.MILLRACE_STORAGE_URL?.startsWith('file:')
      ? fileURLToPath(env.MILLRACE_STORAGE_URL)
      : join(this.dataDir, 'storage');
    this.diskReserveBytes = env.MILLRACE_DISK_RESERVE_BYTES;
    this.scratchDir = join(this.dataDir, 'scratch');
    this.outboundAllow = env.MILLRACE_OUTBOUND_ALLOW;
    this.nats = natsOf(env);
    this.workspace = env.MILLRACE_WORKSPACE;
    this.region = env.MILLRACE_REGION;
    this.authKey = env.MILLRACE_AUTH_KEY;
    this.authSecret = env.MILLRACE_AUTH_SECRET;
    this.masterKey = env.MILLRACE_MASTER_KEY;
    this.logLevel = env.MILLRACE_LOG_LEVEL;
    this.rateLimit = env.MILLRACE_RATE_LIMIT;
    this.tokenLifeMs = env.MILLRACE_TOKEN_LIFE_SECONDS * 1000;
    this.notifyTimeoutMs = env.MILLRACE_NOTIFY_TIMEOUT_SECONDS * 1000;
    this.notifyRetryMs = env.MILLRACE_NOTIFY_RETRY_SECONDS * 1000;
    this.maxListed = env.MILLRACE_MAX_LISTED;
    this.cdnDomain = env.MILLRACE_CDN_DOMAIN;
    this.cdnTimeoutMs = env.MILLRACE_CDN_TIMEOUT_SECONDS * 1000;
    this.cdnCacheBytes = env.MILLRACE_CDN_CACHE_BYTES;
    this.blockCacheBytes = env.MILLRACE_BLOCK_CACHE_BYTES;
    this.jobSlots = env.MILLRACE_JOB_SLOTS;
    this.jobWindow = env.MILLRACE_JOB_WINDOW;
    this.maxBacklog = env.MILLRACE_MAX_BACKLOG;
    this.stopGraceMs = env.MILLRACE_STOP_GRACE_SECONDS * 1000;
    this.jobAttempts = env.MILLRACE_JOB_ATTEMPTS;
    this.ackWaitMs = env.MILLRACE_ACK_WAIT_SECONDS * 1000;
    this.jobTimeoutMs = env.MILLRACE_JOB_TIMEOUT_SECONDS * 1000;
    this.uploadTimeoutMs = env.MILLRACE_UPLOAD_TIMEOUT_SECONDS * 1000;
    this.uploadIdleMs = env.MILLRACE_UPLOAD_IDLE_SECONDS * 1000;
    this.assemblyTimeoutMs = env.MILLRACE_ASSEMBLY_TIMEOUT_SECONDS * 1000;
    this.fileRetentionMs = env.MILLRACE_FILE_RETENTION_SECONDS * 1000;
    this.sweepPauseMs = env.MILLRACE_SWEEP_SECONDS * 1000;
    this.statusRetentionMs = Math.round(env.MILLRACE_STATUS_RETENTION_DAYS * 24 * 3600 * 1000);
    this.limits = {
      maxUploadBytes: env.MILLRACE_MAX_UPLOAD_BYTES,
      maxFiles: env.MILLRACE_MAX_FILES,
      maxFields: env.MILLRACE_MAX_FIELDS,
      maxFieldBytes: env.MILLRACE_MAX_FIELD_BYTES,
      maxSteps: env.MILLRACE_MAX_STEPS,
      maxJsonDepth: env.MILLRACE_MAX_JSON_DEPTH,
      maxJobs: env.MILLRACE_MAX_JOBS,
      maxImagePixels: env.MILLRACE_MAX_IMAGE_PIXELS,
      maxArchiveEntries: env.MILLRACE_MAX_ARCHIVE_ENTRIES,
      maxExpandedBytes: env.MILLRACE_MAX_EXPANDED_BYTES,
      maxDocumentPages: env.MILLRACE_MAX_DOCUMENT_PAGES,
      maxMediaSeconds: env.MILLRACE_MAX_MEDIA_SECONDS,
      maxImportBytes: env.MILLRACE_MAX_IMPORT_BYTES,
      maxRedirects: env.MILLRACE_MAX_REDIRECTS,
      convertTimeoutMs: env.MILLRACE_CONVERT_TIMEOUT_SECONDS * 1000,
      probeTimeoutMs: env.MILLRACE_PROBE_TIMEOUT_SECONDS * 1000,
      scriptTimeoutMs: env.MILLRACE_SCRIPT_TIMEOUT_MS,
      scriptMemoryBytes: env.MILLRACE_SCRIPT_MEMORY_BYTES,
    };
  }

  /** A secret that a process makes up is kept in its data folder, where others may not find it. */
  requireSharedDisk(unset: string): void {
    if (!this.bucket) return;
    throw new SettingsError(
      `${unset} must be set, to the same for every process: with files on S3 they share no disk ` +
        'to keep a generated one on. `openssl rand -hex 32` makes a good value.',
    );
  }
}

/** Their values may hold a password, so an error doesn't repeat them. */
const SENSITIVE = /_(KEY|SECRET|TOKEN|URL|ENDPOINT)$/;

function parseVariables(environment: Environment): Variables {
  // Compose files and shells often set a variable to nothing to mean "unset".
  const given = Object.fromEntries(Object.entries(environment).filter(([, value]) => value));
  const result = variablesSchema.safeParse(given);
  if (result.success) return result.data;
  const lines = result.error.issues.map(({ path, message }) => {
    const name = String(path[0]);
    const got = SENSITIVE.test(name) ? '' : `, got ${JSON.stringify(given[name])}`;
    return `${name}: expected ${message}${got}`;
  });
  throw new SettingsError([...new Set(lines)].join('\n'));
}
