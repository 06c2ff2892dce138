import { Settings } from '@millrace/settings';
import type { ApiClient } from '../client/api-client.ts';
import { parseEndpoint } from '../client/run-arguments.ts';
import { ownServer, remoteServer } from '../client/server.ts';
import { EXIT, UsageError, type ExitStatus } from '../exit.ts';
import { printable } from '../wording.ts';

export interface KeysOptions {
  endpoint?: string;
  json?: boolean;
  workspace?: string;
  description?: string;
  signatureAlgo?: string;
}

interface Key {
  key: string;
  secret?: string;
  workspace: string;
  description: string;
  created: string;
}

interface Workspace {
  name: string;
  require_signature_auth: number;
}

/** What `--json` prints, and what a person reads. */
type Outcome = [unknown, string];
type Action = (client: ApiClient, args: string[], options: KeysOptions) => Promise<Outcome>;

async function workspacesOf(client: ApiClient): Promise<Workspace[]> {
  return (await client.manage<{ workspaces: Workspace[] }>('GET', '/workspaces')).workspaces;
}

async function done(request: Promise<{ message: string }>): Promise<Outcome> {
  const reply = await request;
  return [reply, reply.message];
}

const ACTIONS = {
  async list(client, _args, { workspace }) {
    const names = workspace ? [workspace] : (await workspacesOf(client)).map(({ name }) => name);
    const replies = names.map((name) =>
      client.manage<{ auth_keys: Key[] }>('GET', '/auth_keys', { workspace: name }),
    );
    const keys = (await Promise.all(replies)).flatMap((reply) => reply.auth_keys);
    const rows = keys.map((key) => [
      key.key,
      key.workspace,
      key.created.slice(0, 10),
      key.description,
    ]);
    return [keys, table(['KEY', 'WORKSPACE', 'CREATED', 'DESCRIPTION'], rows)];
  },

  async create(client, _args, { workspace, description, signatureAlgo }) {
    const params = { workspace, description, signature_algo: signatureAlgo };
    const { auth_key: key } = await client.manage<{ auth_key: Key }>('POST', '/auth_keys', params);
    const lines = [
      `Workspace  ${key.workspace}`,
      `Key        ${key.key}`,
      `Secret     ${key.secret ?? ''}`,
    ];
    return [key, [...lines, '', 'The secret is shown only now.'].join('\n')];
  },

  revoke: (client, [key = '']) =>
    done(client.manage('DELETE', `/auth_keys/${encodeURIComponent(key)}`)),

  async workspaces(client) {
    const workspaces = await workspacesOf(client);
    const rows = workspaces.map((space) => [
      space.name,
      space.require_signature_auth ? 'required' : 'optional',
    ]);
    return [workspaces, table(['WORKSPACE', 'SIGNATURES'], rows)];
  },

  signatures(client, [name = '', mode]) {
    if (mode !== 'required' && mode !== 'optional')
      throw new UsageError('Signatures are "required" or "optional".');
    const params = { require_signature_auth: mode === 'required' };
    return done(client.manage('PUT', `/workspaces/${encodeURIComponent(name)}`, params));
  },

  'remove-workspace': (client, [name = '']) =>
    done(client.manage('DELETE', `/workspaces/${encodeURIComponent(name)}`)),
} satisfies Record<string, Action>;

export type KeysAction = keyof typeof ACTIONS;

export async function keys(
  action: KeysAction,
  args: string[],
  options: KeysOptions,
): Promise<ExitStatus> {
  const settings = new Settings(process.env);
  const { endpoint, json } = options;
  const server = await (endpoint
    ? remoteServer(parseEndpoint(endpoint), settings)
    : ownServer(settings));
  try {
    const [data, text] = await ACTIONS[action](server.client, args, options);
    console.log(json ? JSON.stringify(data, null, 2) : printable(text));
    return EXIT.success;
  } finally {
    await server.close();
  }
}

function table(head: string[], rows: string[][]): string {
  const all = [head, ...rows];
  const widths = head.map((_, column) => Math.max(...all.map((row) => row[column]?.length ?? 0)));
  return all
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}
