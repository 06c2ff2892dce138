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

/** So many are read sooner than a consumer is set up to list them. */
const FEW_ROWS = 50;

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
        if (winner ? winner.revision <= revision : revision === 0) return undefined;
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
    const entries = new Map<string, Entry<Row>>();
    for await (const entry of this.writesAfter(0)) entries.set(entry.key, entry);
    return [...entries.values()];
  }

  /**
   * Calls back with every entry, then with each change, until the connection closes. Resolves when
   * those that were there at the start have been passed. An entry may come twice, or after a newer one.
   */
  async watch(onEntry: (entry: Entry<Row>) => void): Promise<void> {
    const { link, bucket } = this;
    const changes = await link.patiently(() =>
      bucket.watch({ include: KvWatchInclude.UpdatesOnly }),
    );
    let revision = 0;
    const catchUp = async (): Promise<void> => {
      for await (const entry of this.writesAfter(revision)) {
        onEntry(entry);
        ({ revision } = entry);
      }
    };
    await catchUp();
    // The watcher lives on one server, and misses what is written until it is set up on another.
    const onDoubt = (): void => {
      void catchUp()
        .catch(() => undefined)
        .then(() => link.once('doubt', onDoubt));
    };
    link.once('doubt', onDoubt);
    void (async () => {
      for await (const entry of changes) onEntry(this.decode(entry));
    })();
  }

  /** One at a time from the leader, after a quick listing that ends early if its server stalls. */
  private async *writesAfter(revision: number): AsyncIterable<Entry<Row>> {
    let seq = revision + 1;
    for await (const entry of revision === 0 ? await this.listing() : []) {
      yield this.decode(entry);
      seq = entry.revision + 1;
    }
    const name = bucketOf(this.definition);
    const prefix = `$KV.${name}.`;
    for (;;) {
      const next = { seq, next_by_subj: `${prefix}>` };
      const write = await this.link.patiently(() =>
        this.link.manager.streams.getMessage(`KV_${name}`, next),
      );
      if (!write) return;
      const key = write.subject.slice(prefix.length);
      yield this.decode({ key, value: write.data, revision: write.seq });
      seq = write.seq + 1;
    }
  }

  private listing(): Promise<AsyncIterable<KvEntry> | KvEntry[]> {
    return this.link.patiently(async () =>
      (await this.bucket.status()).values > FEW_ROWS ? this.bucket.history() : [],
    );
  }

  private decode({
    key,
    value,
    revision,
  }: Pick<KvEntry, 'key' | 'value' | 'revision'>): Entry<Row> {
    const { schema } = this.definition;
    // The marker of a removal is empty.
    const row = value.length > 0 ? schema.parse(this.link.envelopes.unwrap(value)) : null;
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
