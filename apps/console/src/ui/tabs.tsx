import { useId, useState, type KeyboardEvent, type ReactNode } from 'react';
import { formatNumber } from '../format.ts';

export interface Tab {
  title: string;
  count?: number;
  panel: ReactNode;
}

const MOVES: Partial<Record<string, number>> = { ArrowLeft: -1, ArrowRight: 1 };

export function Tabs({ label, tabs }: { label: string; tabs: readonly Tab[] }): ReactNode {
  const id = useId();
  const [chosen, choose] = useState<string>();
  const current = Math.max(
    0,
    tabs.findIndex(({ title }) => title === chosen),
  );
  const move = ({ key, currentTarget }: KeyboardEvent): void => {
    const step = MOVES[key];
    if (!step) return;
    const next = (current + step + tabs.length) % tabs.length;
    choose(tabs[next]?.title);
    currentTarget.querySelectorAll('button')[next]?.focus();
  };
  return (
    <>
      <div className="tabs" role="tablist" aria-label={label} onKeyDown={move}>
        {tabs.map(({ title, count }, index) => (
          <button
            key={title}
            type="button"
            role="tab"
            id={`${id}-${index}`}
            aria-controls={id}
            aria-selected={index === current}
            tabIndex={index === current ? 0 : -1}
            onClick={() => choose(title)}
          >
            {title}
            {count !== undefined && <span className="count">{formatNumber(count)}</span>}
          </button>
        ))}
      </div>
      <div key={tabs[current]?.title} role="tabpanel" id={id} aria-labelledby={`${id}-${current}`}>
        {tabs[current]?.panel}
      </div>
    </>
  );
}
