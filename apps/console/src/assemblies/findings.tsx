import { Ban, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { VirtualGrid } from '../ui/virtual-grid.tsx';

export interface Finding {
  title: string;
  step?: string;
  detail?: string;
}

const FINDINGS = {
  declined: { label: 'Declined files', icon: <Ban className="step-icon tone-bad" /> },
  warning: { label: 'Warnings', icon: <TriangleAlert className="step-icon tone-warn" /> },
};

export function Findings({
  kind,
  findings,
}: {
  kind: keyof typeof FINDINGS;
  findings: Finding[];
}): ReactNode {
  const { label, icon } = FINDINGS[kind];
  return (
    <VirtualGrid label={label} items={findings} rowHeight={72}>
      {({ title, step, detail }) => (
        <div className="finding">
          {icon}
          <div>
            <strong>{title}</strong>
            {step && <small>in {step}</small>}
            {detail && <pre>{detail}</pre>}
          </div>
        </div>
      )}
    </VirtualGrid>
  );
}
