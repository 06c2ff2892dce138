import { Kvm, KvWatchInclude, type KV, type KvEntry } from '@nats-io/kv';
import type { z } from 'zod';
import { ensureReplicas } from './layout.ts';
import type { Link } from './link.ts';

export interface TableDefinition<Row> {
  name: string;
  schema: z.ZodType<Row>;
  /** How long a row lasts. Absent: for ever. */
  ttlMs?: number;
}

export interface Entry<Row> {
  key: string;
  /** Null: it was removed. */
  row: Row | null;
  /** Grows with every write to the table. */
  revision: number;
}

/** A KV bucket of typed rows. Any short text can be a key; unlike rows, keys are not encrypted. */
export class Table<Row> {
  private constructor(
    private readonly link: Link,
    private readonly bucket: KV,
    private readonly definition: TableDefinition<Row>,
  ) {}

  static async open<Row>(link: Link, definition: TableDefinition<Row>): Promise<Table<Row>> {
    // Without direct gets, reads go to the leader and are never stale.
    const { replicas } = link.layout;
    const options = { ttl: definition.ttlMs, allow_direct: false, replicas: replicas ?? 1 };
    const bucket = await link.patiently(async () => {
      const made = await new Kvm(link.jetstream).create(bucketOf(definition), options);
      if (replicas)
        await ensureReplicas(link.manager, (await made.status()).streamInfo.config, replicas);
      return made;
    });
    return new Table(link, bucket, definition);
  }

  /** A key that was never written has revision 0. */
  async get(key: string): Promise<Entry<Row>> {
    const entry = await this.link.patiently(() => this.bucket.get(encodeKey(key)));
    return entry ? this.decode(entry) : { key, row: null, revision: 0 };
  }

  put(key: string, row: Row): Promise<number> {
    const payload = this.link.envelopes.wrap(row);
    return this.link.patiently(() => this.bucket.put(encodeKey(key), payload));
  }

  /** Compare-and-set. Resolves to the new revision, or to null if the key's is not `revision`. */
  replace(key: string, row: Row, revision: number): Promise<number | null> {
    const payload = this.link.envelopes.wrap(row);
    return this.link.compareAndSet(
      () => this.bucket.put(encodeKey(key), payload, { previousSeq: revision }),
      async () => {
        const winner = await this.link.patiently(() => this.bucket.get(encodeKey(key)));
        return winner && payload.equals(winner.value) ? winner.revision : null;
      },
    );
  }

  /** Leaves a marker, which watchers see. */
  remove(key: string): Promise<void> {
    return this.link.patiently(() => this.bucket.delete(encodeKey(key)));
  }

  /** Takes back one write without a trace, unless a later one has replaced it. */
  async retract(revision: number): Promise<void> {
    const stream = `KV_${bucketOf(this.definition)}`;
    const { streams } = this.link.manager;
    await this.link.patiently(async () => {
      const write = await streams.getMessage(stream, { seq: revision });
      if (write) await streams.purge(stream, { filter: write.subject, seq: revision + 1 });
    });
  }

  async entries(): Promise<Entry<Row>[]> {
    const entries: Entry<Row>[] = [];
    if ((await this.bucket.status()).values === 0) return entries;
    for await (const entry of await this.bucket.history()) entries.push(this.decode(entry));
    return entries;
  }

  /**
   * Calls back with every entry, then with each change, until the connection closes. Resolves when
   * those that were there at the start have been passed. An entry may come after a newer one.
   */
  async watch(onEntry: (entry: Entry<Row>) => void): Promise<void> {
    const changes = await this.bucket.watch({ include: KvWatchInclude.UpdatesOnly });
    for (const entry of await this.entries()) onEntry(entry);
    void (async () => {
      for await (const entry of changes) onEntry(this.decode(entry));
    })();
  }

  private decode({ key, operation, value, revision }: KvEntry): Entry<Row> {
    const { schema } = this.definition;
    const row = operation === 'PUT' ? schema.parse(this.link.envelopes.unwrap(value)) : null;
    return { key: Buffer.from(key, 'base64url').toString(), row, revision };
  }
}

function bucketOf({ name }: TableDefinition<unknown>): string {
  return `millrace_${name}`;
}

/** NATS gives dots, stars and other characters in a key a meaning. */
function encodeKey(key: string): string {
  return Buffer.from(key).toString('base64url');
}
