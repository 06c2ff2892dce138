import { isDeepStrictEqual } from 'node:util';
import { KEYS, WORKSPACES } from '@millrace/accounts';
import { CREDENTIALS, TEMPLATES } from '@millrace/api';
import type { Bus, TableDefinition } from '@millrace/bus';
import pMap from 'p-map';
import { z } from 'zod';
import { count } from '../wording.ts';

const WRITES_AT_ONCE = 32;

export const snapshotSchema = z.object({
  workspaces: z.array(WORKSPACES.schema),
  keys: z.array(KEYS.schema),
  templates: z.array(TEMPLATES.schema),
  credentials: z.array(CREDENTIALS.schema),
});
export type Snapshot = z.infer<typeof snapshotSchema>;

export async function takeSnapshot(bus: Bus): Promise<Snapshot> {
  const rowsOf = async <Row>(definition: TableDefinition<Row>): Promise<Row[]> => {
    const entries = await (await bus.table(definition)).entries();
    return entries.flatMap(({ row }) => (row === null ? [] : [row]));
  };
  // What refers to something is read before that is, so a change meanwhile leaves nothing dangling.
  return {
    templates: await rowsOf(TEMPLATES),
    credentials: await rowsOf(CREDENTIALS),
    keys: await rowsOf(KEYS),
    workspaces: await rowsOf(WORKSPACES),
  };
}

/**
 * Only the settings make an admin key, so the snapshot's becomes an ordinary one. A server that holds
 * nothing but rows of the snapshot counts as empty, so a restore that broke off can be run again.
 */
export async function restoreSnapshot(bus: Bus, snapshot: Snapshot): Promise<void> {
  const present = await takeSnapshot(bus);
  const admin = present.keys.find(({ isAdmin }) => isAdmin);
  const { workspaces, templates, credentials } = snapshot;
  const keys = snapshot.keys
    .filter(({ key }) => key !== admin?.key)
    .map((key) => ({ ...key, isAdmin: false }));
  const ordinaryKeys = present.keys.filter((key) => key !== admin);
  const others = [
    ...othersIn(ordinaryKeys, keys, ({ key }) => key).map(({ key }) => `the key ${key}`),
    ...othersIn(present.templates, templates, idOf).map(({ name }) => `the template "${name}"`),
    ...othersIn(present.credentials, credentials, idOf).map(
      ({ name }) => `the credentials "${name}"`,
    ),
  ];
  if (others.length > 0) {
    const rest = others.length > 1 ? ` and ${others.length - 1} more` : '';
    throw new Error(
      `Nothing was restored, as the server is not empty: it has ${others[0] ?? ''}${rest}.`,
    );
  }
  // Keys last: none may work before its workspace asks for signatures.
  await putAll(bus, WORKSPACES, workspaces, ({ name }) => name);
  await putAll(bus, CREDENTIALS, credentials, idOf);
  await putAll(bus, TEMPLATES, templates, idOf);
  await putAll(bus, KEYS, keys, ({ key }) => key);
}

export function describeSnapshot({ workspaces, keys, templates, credentials }: Snapshot): string {
  return (
    `${count(workspaces.length, 'workspace')}, ${count(keys.length, 'key')}, ` +
    `${count(templates.length, 'template')} and ${count(credentials.length, 'credential')}`
  );
}

function idOf({ id }: { id: string }): string {
  return id;
}

function othersIn<Row>(present: Row[], wanted: Row[], keyOf: (row: Row) => string): Row[] {
  const byKey = new Map(wanted.map((row) => [keyOf(row), row]));
  return present.filter((row) => !isDeepStrictEqual(row, byKey.get(keyOf(row))));
}

async function putAll<Row>(
  bus: Bus,
  definition: TableDefinition<Row>,
  rows: Row[],
  keyOf: (row: Row) => string,
): Promise<void> {
  const table = await bus.table(definition);
  await pMap(rows, (row) => table.put(keyOf(row), row), { concurrency: WRITES_AT_ONCE });
}
