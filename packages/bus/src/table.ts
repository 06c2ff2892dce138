import { Kvm, KvWatchInclude, type KV, type KvEntry } from '@nats-io/kv';
import type { z } from 'zod';
import { unwrap, wrap } from './envelope.ts';
import type { Link } from './link.ts';

export interface TableDefinition<Row> {
  name: string;
  schema: z.ZodType<Row>;
  /** How long a row lasts. Absent: for ever. */
  ttlMs?: number;
}

/** A KV bucket of typed rows. Any text can be a key. */
export class Table<Row> {
  private constructor(
    private readonly bucket: KV,
    private readonly schema: z.ZodType<Row>,
  ) {}

  static async open<Row>(link: Link, definition: TableDefinition<Row>): Promise<Table<Row>> {
    const { name, schema, ttlMs: ttl } = definition;
    // Without direct gets, reads go to the leader and are never stale.
    const options = { ttl, allow_direct: false };
    return new Table(await new Kvm(link.jetstream).create(`millrace_${name}`, options), schema);
  }

  async get(key: string): Promise<Row | null> {
    const entry = await this.bucket.get(encodeKey(key));
    return entry && this.rowOf(entry);
  }

  async put(key: string, row: Row): Promise<void> {
    await this.bucket.put(encodeKey(key), wrap({ data: row }));
  }

  /**
   * Calls back with every row, then with each change, null meaning removed, until the connection
   * closes. Resolves when the rows that were there at the start have been passed.
   */
  async watch(onRow: (key: string, row: Row | null) => void): Promise<void> {
    const entries = await this.bucket.watch({ include: KvWatchInclude.UpdatesOnly });
    const pass = (entry: KvEntry): void => {
      onRow(decodeKey(entry.key), this.rowOf(entry));
    };
    for await (const entry of await this.bucket.history()) pass(entry);
    void (async () => {
      for await (const entry of entries) pass(entry);
    })();
  }

  private rowOf({ operation, value }: KvEntry): Row | null {
    return operation === 'PUT' ? this.schema.parse(unwrap(value).data) : null;
  }
}

/** NATS gives dots, stars and other characters in a key a meaning. */
function encodeKey(key: string): string {
  return Buffer.from(key).toString('base64url');
}

function decodeKey(encoded: string): string {
  return Buffer.from(encoded, 'base64url').toString();
}
