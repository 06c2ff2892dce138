import type { Entry, Table } from './table.ts';

/** Longer keys would not fit in a subject, so no row has one. */
const MAX_KEY_LENGTH = 256;

/** A small table held in memory and kept current, so that reading it costs no round trip. */
export class Mirror<Row> {
  /** Grows with every change, for what is derived from the rows. */
  changes = 0;
  private readonly entries = new Map<string, Entry<Row>>();

  private constructor(private readonly table: Table<Row>) {}

  static async of<Row>(table: Table<Row>): Promise<Mirror<Row>> {
    const mirror = new Mirror(table);
    await table.watch((entry) => {
      mirror.take(entry);
    });
    return mirror;
  }

  /** A miss asks the table, since another process may have written the row a moment ago. */
  async get(key: string): Promise<Row | null> {
    if (key === '' || key.length > MAX_KEY_LENGTH) return null;
    if (!this.entries.has(key)) this.take(await this.table.get(key));
    return this.entries.get(key)?.row ?? null;
  }

  /** Without asking the table. */
  peek(key: string): Row | undefined {
    return this.entries.get(key)?.row ?? undefined;
  }

  rows(): Row[] {
    return [...this.entries.values()].flatMap(({ row }) => (row === null ? [] : [row]));
  }

  /** Reads the row back, so that all processes hold it alike, down to the order of its keys. */
  async put(key: string, row: Row): Promise<void> {
    await this.table.put(key, row);
    this.take(await this.table.get(key));
  }

  async remove(key: string): Promise<void> {
    await this.table.remove(key);
    this.take(await this.table.get(key));
  }

  private take(entry: Entry<Row>): void {
    if (entry.revision > (this.entries.get(entry.key)?.revision ?? 0)) {
      this.entries.set(entry.key, entry);
      this.changes += 1;
    }
  }
}
