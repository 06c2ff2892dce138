import {
  AckPolicy,
  DiscardPolicy,
  JetStreamApiCodes,
  JetStreamApiError,
  RetentionPolicy,
  type JetStreamManager,
  type StreamConfig,
} from '@nats-io/jetstream';
import { nanos } from '@nats-io/transport-node';

export const LOG_STREAM = 'MILLRACE_LOG';
export const JOB_STREAM = 'MILLRACE_JOBS';

export const INDEX_STREAM = 'MILLRACE_INDEX';

export const subjects = {
  log: (assemblyId: string): string => `millrace.log.${assemblyId}`,
  /** The server repeats each stored record here, for listeners that need no consumer. */
  live: (assemblyId: string): string => `millrace.live.${assemblyId}`,
  jobs: (service: string, queue: string): string => `millrace.jobs.${service}.${queue}`,
  index: 'millrace.index',
  signal: (name: string): string => `millrace.signal.${name}`,
};

/** An api process reads them all for its first list. An assembly has two or three. */
const MAX_INDEX_ROWS = 1_000_000;

export async function ensureStreams(manager: JetStreamManager, logMaxAgeMs: number): Promise<void> {
  await ensureStream(manager, {
    name: LOG_STREAM,
    subjects: [subjects.log('*')],
    republish: { src: subjects.log('>'), dest: subjects.live('>') },
    discard: DiscardPolicy.New,
    max_age: nanos(logMaxAgeMs),
  });
  await ensureStream(manager, {
    name: INDEX_STREAM,
    subjects: [subjects.index],
    max_age: nanos(logMaxAgeMs),
    max_msgs: MAX_INDEX_ROWS,
  });
  await ensureStream(manager, {
    name: JOB_STREAM,
    subjects: [subjects.jobs('*', '*')],
    retention: RetentionPolicy.Workqueue,
    // A full stream must refuse new jobs, not drop accepted ones.
    discard: DiscardPolicy.New,
    max_age: 0,
  });
}

async function ensureStream(
  manager: JetStreamManager,
  config: Partial<StreamConfig> & Pick<StreamConfig, 'name' | 'max_age'>,
): Promise<void> {
  const existing = await manager.streams.info(config.name).catch((error: unknown) => {
    if (error instanceof JetStreamApiError && error.code === JetStreamApiCodes.StreamNotFound) {
      // Another service may be creating it right now; the server accepts the same request twice.
      return manager.streams.add(config);
    }
    throw error;
  });
  if (existing.config.max_age !== config.max_age) {
    await manager.streams.update(config.name, { max_age: config.max_age });
  }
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
