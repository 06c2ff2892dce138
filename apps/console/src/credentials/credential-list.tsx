import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { LockKeyhole, Pencil, Plus, Trash2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Credential } from '../api/replies.ts';
import { call } from '../api/session.ts';
import { Button, IconButton } from '../ui/button.tsx';
import { FormDialog } from '../ui/dialog.tsx';
import { Badge, Page } from '../ui/layout.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { PAGE_SIZE, Pager, Table, type Column } from '../ui/table.tsx';
import { Age } from '../ui/time.tsx';
import { CredentialDialog } from './credential-dialog.tsx';
import { serviceOf } from './services.ts';

export function CredentialList(): ReactNode {
  const [page, setPage] = useState(1);
  const [editing, setEditing] = useState<{ credential?: Credential }>();
  const [doomed, setDoomed] = useState<Credential>();
  const query = useQuery({
    queryKey: ['credentials', page],
    queryFn: () =>
      call<{ credentials: Credential[]; count: number }>('GET', '/template_credentials', {
        page,
        pagesize: PAGE_SIZE,
        sort: 'name',
        order: 'asc',
      }),
    placeholderData: keepPreviousData,
  });
  const columns: Column<Credential>[] = [
    {
      title: 'Name',
      kind: 'main',
      cell: (credential) => (
        <>
          <div className="row-title">
            <span>{credential.name}</span>
          </div>
          <div className="row-note">
            <code>{placeOf(credential)}</code>
          </div>
        </>
      ),
    },
    { title: 'Service', kind: 'minor', cell: ({ type }) => <Badge>{serviceOf(type).title}</Badge> },
    { title: 'Edited', kind: 'figure', cell: ({ modified }) => <Age of={modified} /> },
    {
      title: 'Actions',
      kind: 'buttons',
      cell: (credential) => (
        <>
          <IconButton
            icon={Pencil}
            label={`Edit ${credential.name}`}
            onClick={() => setEditing({ credential })}
          />
          <IconButton
            icon={Trash2}
            label={`Delete ${credential.name}`}
            onClick={() => setDoomed(credential)}
          />
        </>
      ),
    },
  ];
  const create = (
    <Button icon={Plus} tone="primary" onClick={() => setEditing({})}>
      New credentials
    </Button>
  );
  return (
    <Page
      title="Credentials"
      lead="Encrypted logins for the places that you import from and export to."
      actions={create}
    >
      <Loaded query={query}>
        {({ credentials, count }) => (
          <div className="card">
            {credentials.length > 0 ? (
              <Table
                label="Credentials"
                columns={columns}
                rows={credentials}
                keyOf={({ id }) => id}
              />
            ) : (
              <Empty icon={LockKeyhole} title="No credentials yet">
                Store a bucket’s or a server’s login once. A step then names it, as in{' '}
                <code>"credentials": "my-bucket"</code>.
              </Empty>
            )}
            <Pager page={page} total={count} onChange={setPage} />
          </div>
        )}
      </Loaded>
      {editing && <CredentialDialog {...editing} onClose={() => setEditing(undefined)} />}
      {doomed && (
        <FormDialog
          title="Delete these credentials?"
          verb="Delete"
          isDangerous
          action={() => call('DELETE', `/template_credentials/${doomed.id}`)}
          onClose={() => setDoomed(undefined)}
        >
          <p>
            Steps that name <strong>{doomed.name}</strong> will fail from now on.
          </p>
        </FormDialog>
      )}
    </Page>
  );
}

/** What they lead to, from the parameters that are no secret. */
function placeOf({ content, type }: Credential): string {
  const parts = ['bucket', 'space', 'bucket_region', 'region', 'user', 'host'].map(
    (name) => content[name],
  );
  return parts.filter((part) => typeof part === 'string').join(' · ') || serviceOf(type).title;
}
