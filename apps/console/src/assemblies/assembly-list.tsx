import type { ListItem, State } from '@millrace/assembly';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { RotateCcw, SearchX, TriangleAlert, Workflow } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, useSearchParams } from 'wouter';
import type { Listing } from '../api/replies.ts';
import { call } from '../api/session.ts';
import { count, formatBytes, formatDuration, formatNumber } from '../format.ts';
import { Button } from '../ui/button.tsx';
import { SearchField, Select } from '../ui/field.tsx';
import { useSettled } from '../ui/hooks.ts';
import { Page } from '../ui/layout.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { PAGE_SIZE, Pager, Table, type Column } from '../ui/table.tsx';
import { Age } from '../ui/time.tsx';
import { StateBadge } from './state-badge.tsx';
import { isRunning } from './use-assembly.ts';

const REFRESH_MS = 2000;

const STATES: [State | '', string][] = [
  ['', 'Any state'],
  ['uploading', 'Uploading'],
  ['executing', 'Running'],
  ['completed', 'Completed'],
  ['failed', 'Failed'],
  ['canceled', 'Canceled'],
  ['request_aborted', 'Aborted'],
];

const HOURS: [string, string][] = [
  ['', 'Any time'],
  ['1', 'Last hour'],
  ['24', 'Last 24 hours'],
  ['168', 'Last 7 days'],
];

const COLUMNS: Column<ListItem>[] = [
  { title: 'Assembly', kind: 'main', cell: (item) => <Name item={item} /> },
  { title: 'State', cell: ({ ok }) => <StateBadge ok={ok} /> },
  {
    title: 'Template',
    kind: 'minor',
    cell: ({ template_name }) => <span className="clipped">{template_name ?? '–'}</span>,
  },
  { title: 'Data', kind: 'figure', cell: ({ bytes_usage }) => formatBytes(bytes_usage) },
  { title: 'Duration', kind: 'figure', cell: durationOf },
  { title: 'Started', kind: 'figure', cell: ({ created }) => <Age of={created} /> },
];

export function AssemblyList(): ReactNode {
  // In the address, so that a view can be shared and is there again after "back".
  const [search, setSearch] = useSearchParams();
  const [words = '', state = '', hours = ''] = ['q', 'state', 'hours'].map(
    (name) => search.get(name) ?? '',
  );
  const page = Number(search.get('page')) || 1;
  const change = (changes: Record<string, string>): void => {
    const next = Object.entries({ q: words, state, hours, ...changes });
    setSearch(
      next.filter(([, value]) => value),
      { replace: true },
    );
  };
  const keywords = useSettled(words).split(/\s+/).filter(Boolean);
  const query = useQuery({
    queryKey: ['assemblies', keywords, state, hours, page],
    queryFn: () =>
      call<Listing<ListItem>>('GET', '/assemblies', {
        keywords,
        page,
        pagesize: PAGE_SIZE,
        type: state || 'all',
        fromdate: hours && new Date(Date.now() - Number(hours) * 3600_000).toISOString(),
      }),
    placeholderData: keepPreviousData,
    refetchInterval: REFRESH_MS,
  });

  return (
    <Page
      title="Assemblies"
      lead="Every run in this workspace, the newest first."
      badge={query.isSuccess && <span className="live">Live</span>}
    >
      <div className="toolbar" role="search">
        <SearchField
          label="Search by file, template, field, error or id"
          value={words}
          onChange={(q) => change({ q })}
        />
        <Select
          aria-label="State"
          options={STATES}
          value={state}
          onChange={({ target }) => change({ state: target.value })}
        />
        <Select
          aria-label="Time"
          options={HOURS}
          value={hours}
          onChange={({ target }) => change({ hours: target.value })}
        />
      </div>
      <Loaded query={query}>
        {({ items, count: total }) => (
          <div className="card">
            {items.length > 0 ? (
              <Table label="Assemblies" columns={COLUMNS} rows={items} keyOf={({ id }) => id} />
            ) : search.size > 0 ? (
              <Empty
                icon={SearchX}
                title="No assembly matches"
                action={
                  <Button onClick={() => setSearch([], { replace: true })}>
                    Clear the filters
                  </Button>
                }
              />
            ) : (
              <Empty
                icon={Workflow}
                title="No assemblies yet"
                action={
                  <Link href="/" className="button primary">
                    Run one in the playground
                  </Link>
                }
              >
                An assembly is one run of instructions on some files. Each one shows here as it
                starts.
              </Empty>
            )}
            <Pager page={page} total={total} onChange={(next) => change({ page: String(next) })} />
          </div>
        )}
      </Loaded>
    </Page>
  );
}

function Name({ item }: { item: ListItem }): ReactNode {
  const [first] = JSON.parse(item.files) as string[];
  const inputs = item.num_input_files;
  return (
    <>
      <div className="row-title">
        <Link href={`/assemblies/${item.id}`} className="row-link">
          {first ?? (inputs > 0 ? count(inputs, 'imported file') : 'No files')}
        </Link>
        {first !== undefined && inputs > 1 && <small>+{formatNumber(inputs - 1)}</small>}
      </div>
      <div className="row-note">
        <code>{item.id.slice(0, 8)}</code>
        <span className="phone-only">
          <Age of={item.created} />
        </span>
        {item.parent_id && (
          <span>
            <RotateCcw /> Replay
          </span>
        )}
        {item.warning_count > 0 && (
          <span className="tinted tone-warn">
            <TriangleAlert /> {count(item.warning_count, 'warning')}
          </span>
        )}
        {item.error && <code className="tinted tone-bad">{item.error}</code>}
      </div>
    </>
  );
}

/** The list's figures for a running assembly are those of its last change of state. */
function durationOf(item: ListItem): string {
  return isRunning(item)
    ? '–'
    : formatDuration(item.upload_duration + (item.execution_duration ?? 0));
}
