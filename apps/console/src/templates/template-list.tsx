import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { FileBraces, Plus, SearchX, ShieldCheck } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { Link } from 'wouter';
import type { Listing, Template } from '../api/replies.ts';
import { call } from '../api/session.ts';
import { SearchField } from '../ui/field.tsx';
import { useSettled } from '../ui/hooks.ts';
import { Badge, Page } from '../ui/layout.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { PAGE_SIZE, Pager, Table, type Column } from '../ui/table.tsx';
import { Age } from '../ui/time.tsx';

const COLUMNS: Column<Template>[] = [
  {
    title: 'Template',
    kind: 'main',
    cell: (template) => (
      <>
        <div className="row-title">
          <Link href={`/templates/${template.id}`} className="row-link">
            {template.name}
          </Link>
        </div>
        <div className="row-note">
          <code>{robotsOf(template).join(' · ') || 'No steps'}</code>
        </div>
      </>
    ),
  },
  {
    title: 'Signature',
    cell: ({ require_signature_auth: isRequired }) =>
      isRequired ? (
        <Badge tone="good">
          <ShieldCheck /> Required
        </Badge>
      ) : (
        <Badge>Optional</Badge>
      ),
  },
  {
    title: 'Last used',
    kind: 'figure',
    cell: ({ last_used }) => (last_used ? <Age of={last_used} /> : 'Never'),
  },
  { title: 'Edited', kind: 'figure', cell: ({ modified }) => <Age of={modified} /> },
];

/** A template is saved even if it makes no sense. */
function robotsOf({ content }: Template): string[] {
  const steps = Object.values(content.steps ?? {}) as ({ robot?: unknown } | null)[];
  return [
    ...new Set(steps.map((step) => step?.robot).filter((robot) => typeof robot === 'string')),
  ];
}

export function TemplateList(): ReactNode {
  const [{ words, page }, setView] = useState({ words: '', page: 1 });
  const keywords = useSettled(words).trim();
  const query = useQuery({
    queryKey: ['templates', keywords, page],
    queryFn: () =>
      call<Listing<Template>>('GET', '/templates', {
        keywords,
        page,
        pagesize: PAGE_SIZE,
        sort: 'modified',
      }),
    placeholderData: keepPreviousData,
  });
  const create = (
    <Link href="/templates/new" className="button primary">
      <Plus /> New template
    </Link>
  );
  return (
    <Page
      title="Templates"
      lead="Stored instructions, which a page or a CDN URL only has to name."
      actions={create}
    >
      <div className="toolbar" role="search">
        <SearchField
          label="Search by name or id"
          value={words}
          onChange={(next) => setView({ words: next, page: 1 })}
        />
      </div>
      <Loaded query={query}>
        {({ items, count }) => (
          <div className="card">
            {items.length > 0 ? (
              <Table label="Templates" columns={COLUMNS} rows={items} keyOf={({ id }) => id} />
            ) : keywords ? (
              <Empty icon={SearchX} title="No template matches" />
            ) : (
              <Empty
                icon={FileBraces}
                title="No templates yet"
                action={
                  <Link href="/" className="button">
                    Start from a recipe
                  </Link>
                }
              >
                A template keeps steps and their secrets on the server, and lets you change them
                without a release of your app.
              </Empty>
            )}
            <Pager page={page} total={count} onChange={(next) => setView({ words, page: next })} />
          </div>
        )}
      </Loaded>
    </Page>
  );
}
