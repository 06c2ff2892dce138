import type { StepProgress } from '@millrace/assembly';
import type { ReactNode } from 'react';
import { formatDuration, formatNumber } from '../format.ts';
import { Table, type Column } from '../ui/table.tsx';
import { STEP_LOOKS, StepIcon, withoutIdleUploads } from './step-looks.tsx';

/** When each step was at work, on one time axis. */
export function Timeline({ steps }: { steps: readonly StepProgress[] }): ReactNode {
  const total = Math.max(0, ...steps.map(({ end }) => end ?? 0));
  const percent = (seconds: number): string => `${(100 * seconds) / (total || 1)}%`;
  const timed = (step: StepProgress, seconds: number): string =>
    step.jobs_done > 0 ? formatDuration(seconds) : '–';
  const columns: Column<StepProgress>[] = [
    {
      title: 'Step',
      cell: ({ name, state }) => (
        <span className="timeline-step">
          <StepIcon state={state} />
          <span>{name}</span>
        </span>
      ),
    },
    {
      title: `0 to ${formatDuration(total)}`,
      kind: 'main',
      cell: ({ state, start, end }) => (
        <div className={`timeline-track tone-${STEP_LOOKS[state].tone}`}>
          {start !== null && end !== null && (
            <div
              role="img"
              aria-label={`From ${formatDuration(start)} to ${formatDuration(end)}`}
              title={`From ${formatDuration(start)} to ${formatDuration(end)}`}
              style={{ left: percent(start), width: percent(end - start) }}
            />
          )}
        </div>
      ),
    },
    { title: 'Jobs', kind: 'figure', cell: ({ jobs_done }) => formatNumber(jobs_done) },
    {
      title: 'Skipped files',
      kind: 'figure',
      cell: (step) => (step.skipped_files ? formatNumber(step.skipped_files) : '–'),
    },
    {
      title: 'Mean wait',
      kind: 'figure',
      cell: (step) => timed(step, step.queue_time / step.jobs_done),
    },
    { title: 'Work', cell: (step) => timed(step, step.exec_time) },
  ];
  return (
    <div className="timeline">
      <Table
        label="Timings"
        columns={columns}
        rows={withoutIdleUploads(steps)}
        keyOf={({ name }) => name}
      />
    </div>
  );
}
