import type { StepNode } from '@millrace/assembly';
import type { ReactNode } from 'react';
import { StepGraph } from '../assemblies/step-graph.tsx';
import { Card } from '../ui/layout.tsx';

/** The graph of instructions that have not run. */
export function PipelinePreview({
  steps = [],
  note,
}: {
  steps?: StepNode[];
  note?: string;
}): ReactNode {
  return (
    <Card title="Pipeline">
      {steps.length > 0 ? (
        <StepGraph steps={steps} />
      ) : (
        <p className="graph graph-blank">The steps are drawn here once they can be read.</p>
      )}
      {note && <p className="card-footer">{note}</p>}
    </Card>
  );
}

/** Whether they answer requests to the CDN route. */
export function servesFiles(steps: readonly StepNode[] = []): boolean {
  return steps.some(({ robot }) => robot === '/file/serve');
}

export function takesUploads(steps: readonly StepNode[] = []): boolean {
  const imports = steps.some(({ name, use }) => use.length === 0 && name !== ':original');
  return !imports || steps.some(({ use }) => use.includes(':original'));
}
