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
    return new Table(await new Kvm(link.jetstream).create(`millrace_${name}`, { ttl }), schema);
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
    const pass = ({ key, operation, value }: KvEntry): void => {
      onRow(decodeKey(key), operation === 'PUT' ? this.schema.parse(unwrap(value).data) : null);
    };
    for await (const entry of await this.bucket.history()) pass(entry);
    void (async () => {
      for await (const entry of entries) pass(entry);
    })();
  }
}

/** NATS gives dots, stars and other characters in a key a meaning. */
function encodeKey(key: string): string {
  return Buffer.from(key).toString('base64url');
}

function decodeKey(encoded: string): string {
  return Buffer.from(encoded, 'base64url').toString();
}
