import { ChevronLeft, ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { formatNumber } from '../format.ts';
import { IconButton } from './button.tsx';

export interface Column<Row> {
  title: string;
  cell: (row: Row) => ReactNode;
  /** `main` takes the spare width. `minor` and `figure` give way on a phone. */
  kind?: 'main' | 'minor' | 'figure' | 'buttons';
}

interface TableProps<Row> {
  label: string;
  columns: readonly Column<Row>[];
  rows: readonly Row[];
  keyOf: (row: Row) => string;
}

export function Table<Row>({ label, columns, rows, keyOf }: TableProps<Row>): ReactNode {
  return (
    <table className="table" aria-label={label}>
      <thead>
        <tr>
          {columns.map(({ title, kind }) => (
            <th key={title} className={kind} scope="col">
              <span className={kind === 'buttons' ? 'unseen' : undefined}>{title}</span>
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr key={keyOf(row)}>
            {columns.map(({ title, kind, cell }) => (
              <td key={title} className={kind}>
                {cell(row)}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export const PAGE_SIZE = 25;

interface PagerProps {
  /** Counts from 1. */
  page: number;
  total: number;
  onChange: (page: number) => void;
}

export function Pager({ page, total, onChange }: PagerProps): ReactNode {
  if (page === 1 && total <= PAGE_SIZE) return null;
  const last = Math.min(total, page * PAGE_SIZE);
  const first = Math.min(last, (page - 1) * PAGE_SIZE + 1);
  return (
    <nav className="pager" aria-label="Pages">
      <span>
        {formatNumber(first)}–{formatNumber(last)} of {formatNumber(total)}
      </span>
      <IconButton
        icon={ChevronLeft}
        label="Previous page"
        disabled={page === 1}
        onClick={() => onChange(page - 1)}
      />
      <IconButton
        icon={ChevronRight}
        label="Next page"
        disabled={last === total}
        onClick={() => onChange(page + 1)}
      />
    </nav>
  );
}
