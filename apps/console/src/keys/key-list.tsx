import { useQuery } from '@tanstack/react-query';
import { Pencil, Plus, Trash2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { AuthKey } from '../api/replies.ts';
import { call, type Session } from '../api/session.ts';
import { Button, IconButton } from '../ui/button.tsx';
import { Copyable } from '../ui/copy.tsx';
import { FormDialog } from '../ui/dialog.tsx';
import { Badge, Page } from '../ui/layout.tsx';
import { Loaded } from '../ui/states.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { Age } from '../ui/time.tsx';
import { KeyDialog, pathOf, SecretDialog } from './key-dialogs.tsx';
import { SignaturePolicy } from './signature-policy.tsx';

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
