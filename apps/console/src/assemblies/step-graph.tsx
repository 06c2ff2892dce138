import type { StepNode, StepProgress } from '@millrace/assembly';
import { useMemo, type ReactNode } from 'react';
import { count, formatDuration, formatNumber } from '../format.ts';
import { useWidth } from '../ui/hooks.ts';
import { layOut, NODE } from './graph-layout.ts';
import { STEP_LOOKS, StepIcon, withoutIdleUploads } from './step-looks.tsx';

type AnyStep = StepNode | StepProgress;

/** Draws steps as written, or with their state as they run. */
export function StepGraph({ steps: all }: { steps: readonly AnyStep[] }): ReactNode {
  const steps = withoutIdleUploads(all);
  const [ref, room] = useWidth();
  // The states change all the time, and the shape does not.
  const shape = JSON.stringify(steps.map(({ name, robot, use }) => ({ name, robot, use })));
  const { width, height, scale, places, edges } = useMemo(
    () => layOut(JSON.parse(shape) as StepNode[], room),
    [shape, room],
  );
  const states = new Map(steps.map((step) => [step.name, 'state' in step ? step.state : null]));
  return (
    <div className="graph">
      <div ref={ref}>
        <div className="graph-frame" style={{ width: width * scale, height: height * scale }}>
          <div style={{ width, height, scale }}>
            <svg width={width} height={height} aria-hidden>
              {edges.map(({ from, to, path }, index) => (
                <path key={index} d={path} data-from={states.get(from)} data-to={states.get(to)} />
              ))}
            </svg>
            <ul aria-label="Steps">
              {steps.map((step) => (
                <Node key={step.name} step={step} place={places.get(step.name)} />
              ))}
            </ul>
          </div>
        </div>
      </div>
    </div>
  );
}

function Node({ step, place }: { step: AnyStep; place?: { x: number; y: number } }): ReactNode {
  const progress = 'state' in step ? step : null;
  return (
    <li
      className={`node tone-${STEP_LOOKS[progress?.state ?? 'waiting'].tone}`}
      data-state={progress?.state}
      style={{ ...NODE, left: place?.x, top: place?.y }}
    >
      <div className="node-name">
        <strong title={step.name}>{step.name}</strong>
        {progress && <StepIcon state={progress.state} />}
      </div>
      <code>{step.robot}</code>
      <small>{progress ? summaryOf(progress) : sourcesOf(step)}</small>
      {progress && <span className="unseen">{sourcesOf(step)}</span>}
    </li>
  );
}

function sourcesOf({ name, use }: StepNode): string {
  if (use.length > 0) return `from ${use.join(', ')}`;
  return name === ':original' ? 'the uploads' : 'imports files';
}

function summaryOf({ state, files, jobs, jobs_done, start, end }: StepProgress): string {
  switch (state) {
    case 'waiting':
      return 'Waiting';
    case 'running':
      if (jobs_done < jobs) return `${formatNumber(jobs_done)} of ${count(jobs, 'job')} done`;
      return jobs > 0 ? `${count(files, 'file')} so far` : 'Waiting for files';
    case 'done':
      return `${count(files, 'file')} · ${formatDuration((end ?? 0) - (start ?? 0))}`;
    case 'skipped':
      return 'No file for it';
    case 'failed':
      return 'Failed';
    case 'stopped':
      return jobs_done > 0 ? `Stopped at ${count(files, 'file')}` : 'Stopped';
  }
}
