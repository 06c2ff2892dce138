import { ChevronLeft } from 'lucide-react';
import { useEffect, useId, type ReactNode } from 'react';
import { Link } from 'wouter';

interface PageProps {
  title: string;
  /** Stands beside the title. */
  badge?: ReactNode;
  lead?: ReactNode;
  parent?: { href: string; title: string };
  actions?: ReactNode;
  children: ReactNode;
}

export function Page({ title, badge, lead, parent, actions, children }: PageProps): ReactNode {
  useEffect(() => {
    document.title = `${title} · Millrace`;
  }, [title]);
  return (
    <div className="page">
      <header className="page-header">
        <div className="page-heading">
          {parent && (
            <Link href={parent.href} className="back">
              <ChevronLeft />
              {parent.title}
            </Link>
          )}
          <div className="page-title">
            <h1>{title}</h1>
            {badge}
          </div>
          {lead && <div className="lead">{lead}</div>}
        </div>
        {actions && <div className="actions">{actions}</div>}
      </header>
      {children}
    </div>
  );
}

interface CardProps {
  title: string;
  /** Stands at the other end of the header. */
  aside?: ReactNode;
  className?: string;
  children: ReactNode;
}

export function Card({ title, aside, className = '', children }: CardProps): ReactNode {
  const id = useId();
  return (
    <section className={`card ${className}`} aria-labelledby={id}>
      <header className="card-header">
        <h2 id={id}>{title}</h2>
        {aside}
      </header>
      {children}
    </section>
  );
}

export type Pairs = readonly (readonly [label: string, value: ReactNode])[];

/** A row of headline figures, or a list of facts. A pair with no value is left out. */
export function Facts({
  pairs,
  as = 'facts',
}: {
  pairs: Pairs;
  as?: 'facts' | 'stats';
}): ReactNode {
  const given = pairs.filter(([, value]) => value !== null && value !== undefined && value !== '');
  return (
    <dl className={as}>
      {given.map(([label, value], index) => (
        <div key={index}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

export type Tone = 'neutral' | 'good' | 'busy' | 'warn' | 'bad';

export function Badge({
  tone = 'neutral',
  children,
}: {
  tone?: Tone;
  children: ReactNode;
}): ReactNode {
  return <span className={`badge tone-${tone}`}>{children}</span>;
}

export function Meter({ label, share }: { label: string; share: number }): ReactNode {
  const percent = Math.round(Math.min(1, share || 0) * 100);
  return (
    <div className="meter" role="progressbar" aria-label={label} aria-valuenow={percent}>
      <div style={{ width: `${percent}%` }} />
    </div>
  );
}
