import { isTransient } from '@millrace/assembly';
import {
  AckPolicy,
  DiscardPolicy,
  JetStreamApiCodes,
  JetStreamApiError,
  RetentionPolicy,
  StorageType,
  type JetStreamManager,
  type StreamConfig,
} from '@nats-io/jetstream';
import { nanos } from '@nats-io/transport-node';

/** The streams that carry one kind of assembly. */
export interface Lane {
  logStream: string;
  jobStream: string;
  prefix: string;
}

export const DURABLE: Lane = {
  logStream: 'MILLRACE_LOG',
  jobStream: 'MILLRACE_JOBS',
  prefix: 'millrace',
};

/** For the CDN route. It is kept in memory and briefly: the viewer's retry is its durability. */
const TRANSIENT: Lane = {
  logStream: 'MILLRACE_CDN_LOG',
  jobStream: 'MILLRACE_CDN_JOBS',
  prefix: 'millrace.cdn',
};

export const LANES = [DURABLE, TRANSIENT];

export function laneOf(assemblyId: string): Lane {
  return isTransient(assemblyId) ? TRANSIENT : DURABLE;
}

export const INDEX_STREAM = 'MILLRACE_INDEX';

export const subjects = {
  log: ({ prefix }: Lane, assemblyId: string): string => `${prefix}.log.${assemblyId}`,
  /** The server repeats each stored record here, for listeners that need no consumer. */
  live: ({ prefix }: Lane, assemblyId: string): string => `${prefix}.live.${assemblyId}`,
  jobs: ({ prefix }: Lane, service: string, queue: string): string =>
    `${prefix}.jobs.${service}.${queue}`,
  index: 'millrace.index',
  signal: (name: string): string => `millrace.signal.${name}`,
};

/** An api process reads them all for its first list. An assembly has two or three. */
const MAX_INDEX_ROWS = 1_000_000;
/** The server's default. */
const DUPLICATE_WINDOW_MS = 120_000;

const IN_MEMORY = {
  storage: StorageType.Memory,
  /** The most that MILLRACE_CDN_TIMEOUT_SECONDS may be. */
  max_age: nanos(600_000),
  max_bytes: 64 * 1024 * 1024,
};

export interface Layout {
  logMaxAgeMs: number | undefined;
  /** Of every stream and table; consumers follow theirs. Absent: new ones get 1, and others keep theirs. */
  replicas: number | undefined;
}

export async function ensureStreams(
  manager: JetStreamManager,
  { logMaxAgeMs, replicas }: Layout,
): Promise<void> {
  if (logMaxAgeMs === undefined) return;
  const retention = { max_age: nanos(logMaxAgeMs) };
  const index = { name: INDEX_STREAM, subjects: [subjects.index], max_msgs: MAX_INDEX_ROWS };
  const configs = [
    { ...logConfigOf(DURABLE), ...retention, discard: DiscardPolicy.New },
    { ...jobConfigOf(DURABLE), max_age: 0 },
    { ...index, ...retention },
    // When it is full, its oldest records are of assemblies that ended long ago.
    { ...logConfigOf(TRANSIENT), ...IN_MEMORY, discard: DiscardPolicy.Old },
    { ...jobConfigOf(TRANSIENT), ...IN_MEMORY },
  ];
  for (const config of configs) await ensureStream(manager, config, replicas);
}

type NamedConfig = Partial<StreamConfig> & Pick<StreamConfig, 'name'>;

function logConfigOf(lane: Lane): NamedConfig {
  return {
    name: lane.logStream,
    subjects: [subjects.log(lane, '*')],
    republish: { src: subjects.log(lane, '>'), dest: subjects.live(lane, '>') },
  };
}

function jobConfigOf(lane: Lane): NamedConfig {
  return {
    name: lane.jobStream,
    subjects: [subjects.jobs(lane, '*', '*')],
    retention: RetentionPolicy.Workqueue,
    // A full stream must refuse new jobs, not drop accepted ones.
    discard: DiscardPolicy.New,
  };
}

async function ensureStream(
  manager: JetStreamManager,
  config: NamedConfig & Pick<StreamConfig, 'max_age'>,
  replicas: number | undefined,
): Promise<void> {
  const existing = await manager.streams.info(config.name).catch((error: unknown) => {
    if (error instanceof JetStreamApiError && error.code === JetStreamApiCodes.StreamNotFound) {
      // Another service may be creating it right now; the server accepts the same request twice.
      return manager.streams.add({ ...config, num_replicas: replicas ?? 1 });
    }
    throw error;
  });
  if (existing.config.max_age !== config.max_age) {
    // The server refuses a window for duplicates that is longer than the messages' life.
    const duplicate_window = Math.min(config.max_age, nanos(DUPLICATE_WINDOW_MS));
    await manager.streams.update(config.name, { max_age: config.max_age, duplicate_window });
  }
  await ensureReplicas(manager, existing.config, replicas);
}

export async function ensureReplicas(
  manager: JetStreamManager,
  { name, num_replicas: present }: StreamConfig,
  replicas = present,
): Promise<void> {
  if (replicas !== present) await manager.streams.update(name, { num_replicas: replicas });
}

export interface ConsumerName {
  stream: string;
  consumer: string;
  filter?: string;
}

/** Creates a durable pull consumer, or brings its settings up to date. */
export async function ensureConsumer(
  manager: JetStreamManager,
  { stream, consumer, filter }: ConsumerName,
  ackWaitMs: number,
): Promise<void> {
  const existing = await manager.consumers.info(stream, consumer).catch((error: unknown) => {
    if (error instanceof JetStreamApiError && error.code === JetStreamApiCodes.ConsumerNotFound) {
      return manager.consumers.add(stream, {
        durable_name: consumer,
        filter_subject: filter,
        ack_policy: AckPolicy.Explicit,
        ack_wait: nanos(ackWaitMs),
        // The transport counts attempts, since the server drops an exhausted message unreported.
        max_deliver: -1,
        // Free slots bound the work in flight. This limit would span all workers.
        max_ack_pending: -1,
        max_waiting: 65_536,
      });
    }
    throw error;
  });
  if (existing.config.ack_wait !== nanos(ackWaitMs)) {
    await manager.consumers.update(stream, consumer, { ack_wait: nanos(ackWaitMs) });
  }
}
