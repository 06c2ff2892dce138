import { AssemblyError, type ErrorCode } from '@millrace/assembly';
import type { Mirror } from '@millrace/bus';
import { z } from 'zod';
import { filterOf, listingSchema, pageOf, type Page } from '../http/listing.ts';

export const shelvedSchema = z.object({
  id: z.string(),
  workspace: z.string(),
  name: z.string(),
  createdAt: z.number(),
  modifiedAt: z.number(),
});
type Shelved = z.infer<typeof shelvedSchema>;

const NAME_ERROR = 'a name of 1 to 100 characters, without slashes';
export const nameSchema = z.string(NAME_ERROR).regex(/^[^/\p{Cc}]{1,100}$/u, NAME_ERROR);

export const shelfListingSchema = listingSchema.extend({
  sort: z.enum(['id', 'name', 'created', 'modified']).default('created'),
  order: z.enum(['asc', 'desc']).default('desc'),
});

const SORT_KEYS = { id: 'id', name: 'name', created: 'createdAt', modified: 'modifiedAt' } as const;
/** A row must fit in one message. */
const MAX_BYTES = 900_000;

interface Wording {
  noun: string;
  notFound: ErrorCode;
}

/** Named things that belong to a workspace. To another workspace, they don't exist. */
export class Shelf<Row extends Shelved> {
  private byName = { changes: -1, rows: new Map<string, Row>() };

  constructor(
    private readonly mirror: Mirror<Row>,
    private readonly wording: Wording,
  ) {}

  findByName(workspace: string, name: string): Row | undefined {
    const { changes } = this.mirror;
    if (this.byName.changes !== changes) {
      const rows = this.mirror.rows().map((row) => [`${row.workspace}/${row.name}`, row] as const);
      this.byName = { changes, rows: new Map(rows) };
    }
    const row = this.byName.rows.get(`${workspace}/${name}`);
    return row?.workspace === workspace ? row : undefined;
  }

  /** Only what memory lacks is asked of the bus, in case another process has just made it. */
  async find(workspace: string, idOrName: string): Promise<Row | undefined> {
    const own = (row: Row | null | undefined): Row | undefined =>
      row?.workspace === workspace ? row : undefined;
    return (
      own(this.mirror.peek(idOrName)) ??
      this.findByName(workspace, idOrName) ??
      own(await this.mirror.get(idOrName)) ??
      this.findByName(workspace, idOrName)
    );
  }

  async get(workspace: string, idOrName: string): Promise<Row> {
    const row = await this.find(workspace, idOrName);
    if (row) return row;
    const { noun, notFound } = this.wording;
    const name = JSON.stringify(idOrName.slice(0, 100));
    throw new AssemblyError(notFound, `This workspace has no ${noun} with the id or name ${name}.`);
  }

  list(workspace: string, listing: z.output<typeof shelfListingSchema>): Page<Row> {
    const matches = filterOf(listing);
    const rows = this.all(workspace).filter(
      ({ createdAt, id, name }) => matches?.(createdAt, `${id} ${name}`.toLowerCase()) ?? true,
    );
    const key = SORT_KEYS[listing.sort];
    rows.sort((a, b) => (a[key] === b[key] ? a.id.localeCompare(b.id) : a[key] < b[key] ? -1 : 1));
    return pageOf(listing.order === 'asc' ? rows : rows.reverse(), listing);
  }

  async save(row: Row): Promise<Row> {
    const { noun } = this.wording;
    if ((this.findByName(row.workspace, row.name)?.id ?? row.id) !== row.id) {
      const message = `name: this workspace already has the ${noun} "${row.name}".`;
      throw new AssemblyError('INVALID_TEMPLATE_FIELD', message);
    }
    if (Buffer.byteLength(JSON.stringify(row)) > MAX_BYTES) {
      throw new AssemblyError(
        'INVALID_TEMPLATE_FIELD',
        `The ${noun} may have at most ${MAX_BYTES} bytes.`,
      );
    }
    await this.mirror.put(row.id, row);
    return row;
  }

  async remove(workspace: string, idOrName: string): Promise<void> {
    await this.mirror.remove((await this.get(workspace, idOrName)).id);
  }

  async clear(workspace: string): Promise<void> {
    for (const { id } of this.all(workspace)) await this.mirror.remove(id);
  }

  private all(workspace: string): Row[] {
    return this.mirror.rows().filter((row) => row.workspace === workspace);
  }
}

export function datesOf({ createdAt, modifiedAt }: Shelved): { created: string; modified: string } {
  return {
    created: new Date(createdAt).toISOString(),
    modified: new Date(modifiedAt).toISOString(),
  };
}
