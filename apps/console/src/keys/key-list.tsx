import { useMutation, useQuery } from '@tanstack/react-query';
import { Pencil, Plus, Trash2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { AuthKey, Workspace } from '../api/replies.ts';
import { call, type Session } from '../api/session.ts';
import { Button, IconButton } from '../ui/button.tsx';
import { Copyable } from '../ui/copy.tsx';
import { FormDialog } from '../ui/dialog.tsx';
import { Switch } from '../ui/field.tsx';
import { Badge, Card, Page } from '../ui/layout.tsx';
import { Loaded } from '../ui/states.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { Age } from '../ui/time.tsx';
import { toast, toastError } from '../ui/toasts.tsx';
import { KeyDialog, pathOf, SecretDialog } from './key-dialogs.tsx';

export function KeyList({ session }: { session: Session }): ReactNode {
  const [editing, setEditing] = useState<{ old?: AuthKey }>();
  const [created, setCreated] = useState<AuthKey>();
  const [doomed, setDoomed] = useState<AuthKey>();
  const query = useQuery({
    queryKey: ['keys'],
    queryFn: () => call<{ auth_keys: AuthKey[] }>('GET', '/auth_keys'),
  });
  const columns: Column<AuthKey>[] = [
    {
      title: 'Key',
      kind: 'main',
      cell: ({ key, description, is_admin }) => (
        <>
          <div className="row-title">
            <span>{description || 'No description'}</span>
            {is_admin && <Badge>Admin</Badge>}
            {key === session.key && <Badge tone="good">You</Badge>}
          </div>
          <div className="row-note">
            <Copyable what="key" text={key} />
          </div>
        </>
      ),
    },
    {
      title: 'Notifications',
      kind: 'minor',
      cell: ({ signature_algo }) => signature_algo.replace('sha', 'SHA-'),
    },
    { title: 'Created', kind: 'figure', cell: (row) => <Age of={row.created} /> },
    {
      title: 'Actions',
      kind: 'buttons',
      cell: (row) => (
        <>
          <IconButton
            icon={Pencil}
            label={`Edit ${row.description || row.key}`}
            onClick={() => setEditing({ old: row })}
          />
          <IconButton
            icon={Trash2}
            label={
              row.is_admin
                ? 'The admin key is changed in the server’s settings'
                : `Revoke ${row.description || row.key}`
            }
            disabled={row.is_admin}
            onClick={() => setDoomed(row)}
          />
        </>
      ),
    },
  ];
  const create = (
    <Button icon={Plus} tone="primary" onClick={() => setEditing({})}>
      New key
    </Button>
  );
  return (
    <Page
      title="Keys"
      lead="A key may stand in a web page. Its secret belongs on your servers."
      actions={create}
    >
      <Loaded query={query}>
        {({ auth_keys }) => (
          <div className="card">
            <Table label="Keys" columns={columns} rows={auth_keys} keyOf={({ key }) => key} />
          </div>
        )}
      </Loaded>
      <SignaturePolicy name={session.workspace} />
      {editing && (
        <KeyDialog {...editing} onCreated={setCreated} onClose={() => setEditing(undefined)} />
      )}
      {created && !editing && (
        <SecretDialog created={created} onClose={() => setCreated(undefined)} />
      )}
      {doomed && (
        <FormDialog
          title="Revoke this key?"
          verb="Revoke"
          isDangerous
          action={() => call('DELETE', pathOf(doomed))}
          onClose={() => setDoomed(undefined)}
        >
          <p>
            Whatever uses <strong>{doomed.description || doomed.key}</strong> stops working at once.
            {doomed.key === session.key && ' You are logged in with it, and will be logged out.'}
          </p>
        </FormDialog>
      )}
    </Page>
  );
}

function SignaturePolicy({ name }: { name: string }): ReactNode {
  const { data: workspace, refetch } = useQuery({
    queryKey: ['workspaces'],
    queryFn: () => call<{ workspaces: Workspace[] }>('GET', '/workspaces'),
    select: ({ workspaces }) => workspaces.find((other) => other.name === name),
  });
  const change = useMutation({
    mutationFn: (isRequired: boolean) =>
      call('PUT', `/workspaces/${name}`, { require_signature_auth: isRequired }),
    onSuccess: async (_, isRequired) => {
      await refetch();
      toast(isRequired ? 'Signatures are now required' : 'Signatures are now optional');
    },
    onError: toastError,
  });
  if (!workspace) return null;
  return (
    <Card title="Workspace">
      <div className="padded">
        <Switch
          label="Require a signature on every request"
          hint="Without it, anyone who has seen one of these keys can create assemblies."
          checked={change.isPending ? change.variables : workspace.require_signature_auth === 1}
          onChange={({ target }) => change.mutate(target.checked)}
        />
      </div>
    </Card>
  );
}
