import { setTimeout as sleep } from 'node:timers/promises';
import { ROBOT_SERVICES } from '@millrace/assembly';
import { Vault } from '@millrace/secrets';
import type { Storage } from '@millrace/storage';
import { jetstreamManager } from '@nats-io/jetstream';
import { z } from 'zod';
import { AssemblyIndex } from './assembly-index.ts';
import { AssemblyLog, plannerOf } from './assembly-log.ts';
import { backlogOf, type Backlog } from './backlog.ts';
import { Codec } from './codec.ts';
import { canSyncEveryWrite, connectTo, type NatsAccess } from './connection.ts';
import { Envelopes } from './envelope.ts';
import { consumerOf, JobQueues } from './job-queues.ts';
import { DURABLE, type ConsumerName } from './layout.ts';
import { Link } from './link.ts';
import { Mirror } from './mirror.ts';
import { Signals } from './signals.ts';
import { Table, type TableDefinition } from './table.ts';

export interface BusOptions {
  nats: NatsAccess & { replicas?: number };
  /** The connection's name in the server's monitoring. */
  name: string;
  /** Absent for a visitor, which leaves the streams as they are. */
  logMaxAgeMs?: number;
  masterKey: string;
  /** Files need to reach the disk only as surely as the messages that name them. */
  openStorage: (options: { sync: boolean }) => Storage;
}

const DEFAULT_MAX_MESSAGE_BYTES = 1024 * 1024;
const FLUSH_TIMEOUT_MS = 1000;

export class Bus {
  readonly log: AssemblyLog;
  readonly jobs: JobQueues;
  readonly index: AssemblyIndex;
  readonly signals: Signals;

  private constructor(
    private readonly link: Link,
    readonly storage: Storage,
  ) {
    const codec = new Codec(
      link.envelopes,
      storage,
      link.nats.info?.max_payload ?? DEFAULT_MAX_MESSAGE_BYTES,
    );
    this.log = new AssemblyLog(link, codec);
    this.jobs = new JobQueues(link, codec);
    this.index = new AssemblyIndex(link);
    this.signals = new Signals(link);
  }

  static async connect({
    nats: access,
    name,
    logMaxAgeMs,
    masterKey,
    openStorage,
  }: BusOptions): Promise<Bus> {
    const nats = await connectTo(access, name);
    try {
      if (!nats.info?.jetstream) throw new Error('The NATS server runs without JetStream (-js).');
      const { replicas } = access;
      if (replicas && replicas > 1 && !nats.info.cluster) {
        throw new Error(
          `MILLRACE_NATS_REPLICAS is ${replicas}, but the NATS server is in no cluster.`,
        );
      }
      // Its check is a request that a cluster leaves unanswered during an election.
      const manager = await jetstreamManager(nats, { checkAPI: false });
      const storage = openStorage({ sync: canSyncEveryWrite(nats.info.version) });
      const envelopes = new Envelopes(new Vault(masterKey, 'bus'));
      const link = new Link(nats, manager, envelopes, { logMaxAgeMs, replicas });
      await link.ensureStreams();
      await checkMasterKey(link);
      return new Bus(link, storage);
    } catch (error) {
      await nats.close();
      throw error;
    }
  }

  get isConnected(): boolean {
    return this.link.isConnected;
  }

  /** In a cluster of 2.9, a server that has stalled may stop following a stream, and say nothing. */
  get isFragileCluster(): boolean {
    return this.link.isClustered && !canSyncEveryWrite(this.link.nats.info?.version ?? '');
  }

  /** The unfinished messages of each durable queue that has any: `planner`, `filter.live` and so on. */
  async depths(): Promise<Map<string, number>> {
    const { streams, consumers } = this.link.manager;
    const { stream, consumer } = plannerOf(DURABLE);
    const [{ state }, planner] = await Promise.all([
      streams.info(DURABLE.jobStream, { subjects_filter: '>' }),
      consumers.info(stream, consumer).catch(() => undefined),
    ]);
    const queues = Object.entries(state.subjects ?? {}).map(
      ([subject, count]) => [subject.split('.').slice(-2).join('.'), count] as const,
    );
    return new Map([['planner', planner?.num_pending ?? 0], ...queues]);
  }

  async hasPlanner(): Promise<boolean> {
    return this.hasTaker(plannerOf(DURABLE));
  }

  async hasWorker(service: string): Promise<boolean> {
    return this.hasTaker(consumerOf(DURABLE, service, 'live'));
  }

  /** Whether some process is taking, or asking for, this consumer's messages. */
  private async hasTaker({ stream, consumer }: ConsumerName): Promise<boolean> {
    const info = await this.link.manager.consumers.info(stream, consumer).catch(() => undefined);
    return info !== undefined && info.num_waiting + info.num_ack_pending > 0;
  }

  /** Of every queue that a service takes from. */
  backlogs(): Promise<(Backlog & { stream: string; consumer: string })[]> {
    const queues = [
      ...this.log.queues(),
      ...ROBOT_SERVICES.flatMap((service) => this.jobs.queues(service)),
      this.jobs.notifications(),
    ];
    const names = queues.flatMap(({ consumer, lastResort }) => [consumer, lastResort ?? []].flat());
    return Promise.all(
      names.map(async (name) => {
        const { stream, consumer } = name;
        return { stream, consumer, ...(await backlogOf(this.link, name)) };
      }),
    );
  }

  table<Row>(definition: TableDefinition<Row>): Promise<Table<Row>> {
    return Table.open(this.link, definition);
  }

  async mirror<Row>(definition: TableDefinition<Row>): Promise<Mirror<Row>> {
    return Mirror.of(await this.table(definition));
  }

  /** Resolves if the client gives up, as it does when the server refuses its password. */
  async lost(): Promise<Error> {
    return (await this.link.nats.closed()) ?? new Promise<never>(() => undefined);
  }

  /** Sends the acks that are still buffered, if the server is there to take them. */
  async close(): Promise<void> {
    const { nats, outbox } = this.link;
    outbox.flush();
    const timeout = sleep(FLUSH_TIMEOUT_MS, undefined, { ref: false });
    if (this.isConnected) await Promise.race([nats.flush().catch(() => undefined), timeout]);
    await nats.close();
  }
}

/**
 * The first process leaves a row that only its master key opens. One with another key then fails to
 * start, where it would take jobs that it can't read and write records that no other can.
 */
async function checkMasterKey(link: Link): Promise<void> {
  const table = await Table.open(link, { name: 'server', schema: z.number() });
  if ((await table.get('first start')).row !== null) return;
  if ((await table.replace('first start', Date.now(), 0)) === null) await table.get('first start');
}
