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
