import type { UseQueryResult } from '@tanstack/react-query';
import {
  CircleAlert,
  Info,
  RotateCcw,
  SearchX,
  TriangleAlert,
  Unplug,
  type LucideIcon,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { ApiError } from '../api/http.ts';
import { Button } from './button.tsx';

interface EmptyProps {
  icon: LucideIcon;
  title: string;
  action?: ReactNode;
  children?: ReactNode;
}

export function Empty({ icon: Icon, title, action, children }: EmptyProps): ReactNode {
  return (
    <div className="empty">
      <span className="empty-icon">
        <Icon />
      </span>
      <h2>{title}</h2>
      {children && <p>{children}</p>}
      {action}
    </div>
  );
}

export function Loading({ rows = 5 }: { rows?: number }): ReactNode {
  return (
    <div className="skeleton" role="status" aria-label="Loading">
      {Array.from({ length: rows }, (_, index) => (
        <div key={index} />
      ))}
    </div>
  );
}

const NOTICE_ICONS = { bad: CircleAlert, warn: TriangleAlert, busy: Info };

interface NoticeProps {
  tone: keyof typeof NOTICE_ICONS;
  title?: string;
  children: ReactNode;
}

export function Notice({ tone, title, children }: NoticeProps): ReactNode {
  const Icon = NOTICE_ICONS[tone];
  return (
    <div className={`notice tone-${tone}`} role={tone === 'bad' ? 'alert' : 'status'}>
      <Icon />
      <div>
        {title && <strong>{title}</strong>}
        {children}
      </div>
    </div>
  );
}

export function ErrorNotice({ error }: { error: Error | null }): ReactNode {
  return (
    error && (
      <Notice tone="bad">
        <p>{error.message}</p>
        {error instanceof ApiError && error.reason && <pre>{error.reason}</pre>}
      </Notice>
    )
  );
}

interface LoadedProps<Data> {
  query: UseQueryResult<Data>;
  children: (data: Data) => ReactNode;
}

/** Shows a query's data, or what stands in for it. Data that can't be refreshed stays, and says so. */
export function Loaded<Data>({ query, children }: LoadedProps<Data>): ReactNode {
  if (query.data === undefined) return <Unloaded query={query} />;
  return (
    <>
      {query.error && (
        <Notice tone="warn">{query.error.message} What you see may be out of date.</Notice>
      )}
      {children(query.data)}
    </>
  );
}

export function Unloaded({ query }: { query: UseQueryResult }): ReactNode {
  const { error, refetch, isFetching } = query;
  const isMissing = error instanceof ApiError && error.status === 404;
  const retry = (
    <Button icon={RotateCcw} isBusy={isFetching} onClick={() => void refetch()}>
      Try again
    </Button>
  );
  if (!error)
    return (
      <div className="card">
        <Loading />
      </div>
    );
  return (
    <div className="card" role="alert">
      <Empty
        icon={isMissing ? SearchX : Unplug}
        title={isMissing ? 'Not found' : 'This could not be loaded'}
        action={!isMissing && retry}
      >
        {error.message}
      </Empty>
    </div>
  );
}
